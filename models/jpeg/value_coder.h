#pragma once

#include "codec/bytes.h"
#include "models/jpeg/coefficients.h"
#include "models/jpeg/design.h"
#include "models/jpeg/group.h"

namespace qcodec::jpeg {

// Codes a group's step by the distributions in its view.
class ValueCoder {
 public:
  virtual ~ValueCoder() = default;

  // Returns which of the `live` blocks end before this step. Only an encoder is told.
  virtual LaneSet code_ends(const Design& design, const Step& step, const Group& group,
                            const View& view, LaneSet live, LaneSet ends) = 0;

  // Leaves every coefficient's `value` within its range, and 0 in the lanes that are not `live`.
  virtual void code_values(const Design& design, const Step& step, const Group& group, View& view,
                           LaneSet live) = 0;
};

class ValueEncoder : public ValueCoder {
 public:
  static constexpr bool kDecoding = false;
  virtual Bytes finish() = 0;
};

class ValueDecoder : public ValueCoder {
 public:
  static constexpr bool kDecoding = true;
  // Throws if the code does not end here.
  virtual void finish() = 0;
};

constexpr int largest_value(const Step& step) { return step.first == 0 ? kMaxDc : kMaxAc; }

}  // namespace qcodec::jpeg
