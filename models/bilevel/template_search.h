#pragma once

#include "models/bilevel/template_plan.h"
#include "models/cpu/vector_target.h"
#include "models/raster/raster.h"

namespace qcodec {

// The built-in template that suits a stripe, judged by how many of its runs are short.
TemplateKind choose_built_in(RasterView stripe);

// That one, unless moving pels promises a gain. The plan is then of the kind `moved_kind`.
TemplatePlan choose_template(RasterView stripe, TemplateKind moved_kind, VectorTarget target);

}  // namespace qcodec
