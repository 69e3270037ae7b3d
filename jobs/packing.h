#pragma once

// Tasks and reports as bytes, to travel between machines that run the same release.

#include "jobs/job.h"

namespace qcodec {

Bytes packed(const Task& task);
Bytes packed(const Report& report);  // Without its description.

Task unpack_task(ByteView bytes);
Report unpack_report(ByteView bytes);

}  // namespace qcodec
