#pragma once

#include "jobs/plan/builder.h"

namespace qcodec {

// For `against`. Pairs each source with the task that verifies its record, fails each that has
// none, and has the plan end by saying whether the sources may be deleted.
void add_comparison(PlanBuilder& builder);

}  // namespace qcodec
