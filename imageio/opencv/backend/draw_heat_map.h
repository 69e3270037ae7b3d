#pragma once

#include <opencv2/core/mat.hpp>

#include "imageio/opencv/plugin_interface.h"

namespace qcodec::plugin {

// The map in colour, under its caption and beside its scale.
cv::Mat draw_heat_map(const HeatMap& map);

}  // namespace qcodec::plugin
