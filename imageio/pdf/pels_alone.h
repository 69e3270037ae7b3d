#pragma once

#include "imageio/pdf/survey.h"

namespace qcodec::pdf {

// See ImageFile::pels_alone. Every page must be one plain image, which is a scan of its own.
PelsAlone pels_alone(const ByteSource& file, const Survey& survey, const Limits& limits);

}  // namespace qcodec::pdf
