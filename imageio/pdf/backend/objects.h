#pragma once

// Reading qpdf's objects. A value of the wrong type counts as absent, and causes no warning.

#include <cstdint>
#include <qpdf/QPDFObjectHandle.hh>
#include <string>
#include <vector>

#include "imageio/pdf/backend/budget.h"

namespace qcodec::pdf::plugin {

using Object = QPDFObjectHandle;

// Of a dictionary or a stream. Null if there is none.
Object entry(Object object, const std::string& key);

// An array's items. Any other object stands for a list of itself, and null for none.
std::vector<Object> items(Object object);

std::string name_of(Object object);
std::int64_t integer_or(Object object, std::int64_t absent);
double number_or(Object object, double absent);
bool is_true(Object object);

// qpdf keeps all that it has parsed. This frees an object, which is null from then on.
void forget(const Object& object, Budget& budget);

struct StreamData {
  std::string bytes;  // As far as they are sound and within the budget.
  bool is_whole = false;
};

StreamData read_data(Object stream, Budget& budget);

}  // namespace qcodec::pdf::plugin
