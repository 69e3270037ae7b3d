// The plug-in through which qcodec reaches OpenCV.

#include <iostream>
#include <limits>
#include <memory>
#include <opencv2/core.hpp>
#include <opencv2/core/utils/logger.hpp>
#include <opencv2/imgcodecs.hpp>
#include <stdexcept>
#include <string>
#include <vector>

#include "codec/compiler.h"
#include "imageio/opencv/backend/draw_heat_map.h"
#include "imageio/opencv/plugin_interface.h"

namespace qcodec::plugin {

namespace {

// A reply together with what it points to.
struct OwningReply : Reply {
  std::string message;
  cv::Mat image;
  std::vector<std::uint8_t> bytes;

  void set_error(const std::string& text) {
    message = text;
    error = message.c_str();
  }

  void set_bitmap(const cv::Mat& decoded) {
    image = decoded.isContinuous() ? decoded : decoded.clone();
    const bool is_unsigned = image.depth() == CV_8U || image.depth() == CV_16U;
    const int depth = is_unsigned ? 8 * static_cast<int>(image.elemSize1()) : 0;
    bitmap = {image.cols, image.rows, image.channels(), depth, image.data};
  }

  void set_file(const cv::Mat& source, const char* extension, const std::vector<int>& settings) {
    if (!cv::imencode(extension, source, bytes, settings)) {
      throw std::runtime_error("OpenCV cannot write this page in that format");
    }
    file = bytes.data();
    file_size = bytes.size();
  }
};

template <typename Fill>
const Reply* reply_with(Fill fill) noexcept {
  try {
    auto reply = std::make_unique<OwningReply>();
    try {
      fill(*reply);
    } catch (const cv::Exception& error) {
      reply->set_error("OpenCV failed: " + error.err);
    } catch (const std::runtime_error& error) {
      reply->set_error(error.what());
    }
    return reply.release();
  } catch (...) {
    return nullptr;
  }
}

cv::Mat decode(const std::uint8_t* file, std::size_t size) {
  cv::Mat image;
  if (size <= std::numeric_limits<int>::max()) {
    image = cv::imdecode({file, static_cast<int>(size)}, cv::IMREAD_UNCHANGED);
  }
  if (image.empty()) {
    throw std::runtime_error("OpenCV cannot read the image");
  }
  return image;
}

std::vector<int> lossless_settings(const std::string& extension) {
  if (extension == ".webp") return {cv::IMWRITE_WEBP_QUALITY, 101};
  if (extension == ".jp2") return {cv::IMWRITE_JPEG2000_COMPRESSION_X1000, 1000};
  return {};
}

// WebP has no gray, and returns it as three equal channels.
bool same_samples(const cv::Mat& written, const cv::Mat& read) {
  cv::Mat expected = written;
  if (written.channels() == 1) cv::merge(std::vector(read.channels(), written), expected);
  return expected.size == read.size && expected.type() == read.type() &&
         cv::norm(expected, read, cv::NORM_INF) == 0;
}

const Reply* read(const std::uint8_t* file, std::size_t size) {
  return reply_with([&](OwningReply& reply) { reply.set_bitmap(decode(file, size)); });
}

const Reply* write(const Bitmap* bitmap, const char* extension) {
  return reply_with([&](OwningReply& reply) {
    const cv::Mat image(bitmap->height, bitmap->width,
                        CV_MAKETYPE(bitmap->depth == 16 ? CV_16U : CV_8U, bitmap->channels),
                        const_cast<std::uint8_t*>(bitmap->samples));
    reply.set_file(image, extension, lossless_settings(extension));
    if (!same_samples(image, decode(reply.file, reply.file_size))) {
      throw std::runtime_error("OpenCV does not write this page losslessly");
    }
  });
}

const Reply* draw_png(const HeatMap* map) {
  return reply_with([&](OwningReply& reply) {
    reply.set_file(draw_heat_map(*map), ".png", {cv::IMWRITE_PNG_COMPRESSION, 6});
  });
}

void release(const Reply* reply) { delete static_cast<const OwningReply*>(reply); }

void silence() {
  cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
  std::cerr.setstate(std::ios::failbit);
}

}  // namespace

extern "C" QCODEC_EXPORT const Functions qcodec_opencv_plugin_1 = {read, write, draw_png, release,
                                                                   silence};

}  // namespace qcodec::plugin
