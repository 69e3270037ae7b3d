#include "imageio/opencv/backend/draw_heat_map.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <string>

namespace qcodec::plugin {

namespace {

constexpr int kMargin = 24;
constexpr int kTop = 84;  // Room for the caption and the scale's unit.
constexpr int kLargestZoomedMap = 1200;
constexpr int kScaleWidth = 24;
constexpr int kScaleHeight = 321;
constexpr int kLabelWidth = 84;
constexpr int kSteps = 4;
constexpr int kFont = cv::FONT_HERSHEY_SIMPLEX;
constexpr double kFontSize = 0.55;

void put_text(cv::Mat& canvas, const std::string& text, cv::Point origin) {
  cv::putText(canvas, text, origin, kFont, kFontSize, cv::Scalar::all(0), 1, cv::LINE_AA);
}

// Inferno grows evenly in brightness, so it also reads in gray and to the colour-blind.
void paint(const cv::Mat& values, double full_scale, cv::Mat area) {
  cv::Mat levels;
  cv::Mat colours;
  values.convertTo(levels, CV_8U, 255 / full_scale);
  cv::applyColorMap(levels, colours, cv::COLORMAP_INFERNO);
  cv::resize(colours, area, area.size(), 0, 0, cv::INTER_NEAREST);
}

void draw_scale(cv::Mat& canvas, int left, double full_scale) {
  cv::Mat_<float> ramp(kScaleHeight, 1);
  for (int y = 0; y < kScaleHeight; ++y) ramp(y) = static_cast<float>(kScaleHeight - 1 - y);
  paint(ramp, kScaleHeight - 1, canvas({left, kTop, kScaleWidth, kScaleHeight}));
  put_text(canvas, "bits per pel", {left, kTop - 16});
  for (int step = 0; step <= kSteps; ++step) {
    const cv::Point tick(left + kScaleWidth, kTop + (kScaleHeight - 1) * (kSteps - step) / kSteps);
    cv::line(canvas, tick, tick + cv::Point(5, 0), cv::Scalar::all(0));
    put_text(canvas, cv::format(step == kSteps ? "%g+" : "%g", full_scale * step / kSteps),
             tick + cv::Point(10, 5));
  }
}

}  // namespace

cv::Mat draw_heat_map(const HeatMap& map) {
  const cv::Mat cells(map.rows, map.columns, CV_32F, const_cast<float*>(map.bits_per_pel));
  const int zoom = std::max(1, kLargestZoomedMap / std::max(map.columns, map.rows));
  const cv::Rect area({kMargin, kTop}, cells.size() * zoom);
  const int scale_left = area.br().x + kMargin;
  const int caption_width = cv::getTextSize(map.caption, kFont, kFontSize, 1, nullptr).width;
  const int width = std::max(scale_left + kScaleWidth + kLabelWidth, kMargin + caption_width);
  const int height = kTop + std::max(area.height, kScaleHeight);

  cv::Mat canvas(height + kMargin, width + kMargin, CV_8UC3, cv::Scalar::all(255));
  put_text(canvas, map.caption, {kMargin, kMargin + 10});
  paint(cells, map.full_scale, canvas(area));
  draw_scale(canvas, scale_left, map.full_scale);
  return canvas;
}

}  // namespace qcodec::plugin
