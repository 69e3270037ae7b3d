#pragma once

// Every model that the container knows, and the coders that each runs on.

#include <span>
#include <string>

#include "codec/bytes.h"
#include "models/cost_map.h"
#include "models/model_id.h"
#include "models/model_settings.h"
#include "models/raster.h"

namespace qcodec {

struct ImageModel {
  ModelId id;
  bool bilevel;  // Whether it takes packed rows, or else gray ones.
  CoderId default_coder;
  int (*stripe_rows)(const RasterShape& plane);
  Bytes (*encode)(RasterView stripe, const ModelSettings&);
  void (*decode)(ByteView code, RasterSpan stripe, const ModelSettings&);
  void (*measure)(RasterView stripe, const ModelSettings&, CostMap&);
};

// Throws unless `id` names an image model.
const ImageModel& image_model(ModelId id);

std::span<const CoderId> coders_of(ModelId model);

// As text for a message: "q5, q6, ...".
std::string coder_list(ModelId model);

// Each throws unless the model runs on the coder: as a usage error, or as a fault of a file.
void check_requested_pair(ModelId model, CoderId coder);
void check_stored_pair(ModelId model, CoderId coder);

}  // namespace qcodec
