#pragma once

// Every model that the container knows, and the coders that each runs on.

#include <span>
#include <string>

#include "container/format_version.h"
#include "models/model.h"

namespace qcodec {

// Throws unless `id` names an image model.
const ImageModel& image_model(ModelId id);

std::span<const CoderId> coders_of(ModelId model);
bool has_matching(ModelId model);
bool has_memory(ModelId model);
FormatVersion first_version(ModelId model);

// As text for a message: "q5, q6, ...".
std::string coder_list(ModelId model);

// Each throws unless the model runs on the coder: as a usage error, or as a fault of a file.
void check_requested_pair(ModelId model, CoderId coder);
void check_recorded_pair(ModelId model, CoderId coder);

// Whether it is one of those that `best` uses, or did in release 1.
bool is_mixing(ModelId model);

}  // namespace qcodec
