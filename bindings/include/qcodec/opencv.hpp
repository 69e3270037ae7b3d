// qcodec for cv::Mat, in the manner of cv::imencode and cv::imdecode. Being a header, it suits any
// OpenCV 4. Failures throw qcodec::Exception.

#pragma once

#include <opencv2/core.hpp>
#include <qcodec/qcodec.hpp>

namespace qcodec {  // NOLINT(modernize-concat-nested-namespaces): this header is C++17.
inline namespace v1 {

namespace mats {

// OpenCV has blue first, and the library red.
inline cv::Mat swap_red_and_blue(const cv::Mat& mat) {
  cv::Mat swapped(mat.size(), mat.type());
  const int from_to[] = {0, 2, 1, 1, 2, 0, 3, 3};
  cv::mixChannels(&mat, 1, &swapped, 1, from_to, static_cast<std::size_t>(mat.channels()));
  return swapped;
}

inline cv::Mat pels_of(const Image& image) {
  const ImageInfo info = image.info();
  const bool bilevel = info.type == QCODEC_BITS;
  const int depth = [&] {
    if (info.type == QCODEC_UINT16) return CV_16U;
    if (info.type == QCODEC_INT16) return CV_16S;
    return info.type == QCODEC_INT8 ? CV_8S : CV_8U;
  }();
  cv::Mat mat(static_cast<int>(info.height), static_cast<int>(info.width),
              CV_MAKETYPE(depth, static_cast<int>(info.channels())));
  image.read_pels(bilevel ? QCODEC_UINT8 : info.type, mat.data, 0, mat.total() * mat.elemSize());
  if (bilevel) mat *= 255;
  return mat;
}

}  // namespace mats

// Takes gray, BGR or BGRA of CV_8U, CV_16U, CV_8S or CV_16S, whole or a region of interest.
inline Image to_image(const cv::Mat& mat) {
  if (mat.empty() || mat.dims != 2) {
    throw Exception(QCODEC_ERROR_ARGUMENT, "the matrix is empty or does not have two dimensions");
  }
  const auto sample_type = [&]() -> qcodec_sample_type {
    if (mat.channels() != 2 && mat.channels() <= 4) {
      if (mat.depth() == CV_8U) return QCODEC_UINT8;
      if (mat.depth() == CV_16U) return QCODEC_UINT16;
      if (mat.depth() == CV_8S) return QCODEC_INT8;
      if (mat.depth() == CV_16S) return QCODEC_INT16;
    }
    throw Exception(QCODEC_ERROR_ARGUMENT, "the matrix is " + cv::typeToString(mat.type()) +
                                               ", not 1, 3 or 4 channels of 8 or 16-bit integers");
  };
  ImageInfo info(static_cast<std::uint32_t>(mat.cols), static_cast<std::uint32_t>(mat.rows),
                 sample_type());
  info.colour_space = mat.channels() == 1 ? QCODEC_GRAY : QCODEC_RGB;
  info.has_alpha = mat.channels() == 4 ? 1 : 0;
  const cv::Mat pels = mat.channels() == 1 ? mat : mats::swap_red_and_blue(mat);
  const std::size_t stride = pels.step[0];
  return {info, pels.data, stride, stride * (info.height - 1) + pels.elemSize() * info.width};
}

// One channel, in which black is lowest. A bilevel page becomes a mask of 0 and 255; all others
// keep their values. Refuses to drop colour or alpha.
inline cv::Mat to_mat(Image image) {
  image.to_shades();
  return mats::pels_of(image);
}

// Like cv::IMREAD_UNCHANGED: gray, BGR or, for any page with alpha, BGRA.
inline cv::Mat to_mat_in_colour(Image image) {
  image.to_light();
  cv::Mat mat = mats::pels_of(image);
  if (mat.channels() != 2) return mat.channels() == 1 ? mat : mats::swap_red_and_blue(mat);
  cv::Mat spread(mat.size(), CV_MAKETYPE(mat.depth(), 4));
  const int from_to[] = {0, 0, 0, 1, 0, 2, 1, 3};
  cv::mixChannels(&mat, 1, &spread, 1, from_to, 4);
  return spread;
}

inline void imencode(const cv::Mat& image, std::vector<uchar>& qci, const Options& options = {}) {
  qci = encode(to_image(image), options);
}

inline void imencodemulti(const std::vector<cv::Mat>& pages, std::vector<uchar>& qci,
                          const Options& options = {}) {
  std::vector<Image> images;
  images.reserve(pages.size());
  for (const cv::Mat& page : pages) images.push_back(to_image(page));
  qci = encode(images, options);
}

inline cv::Mat imdecode(const std::vector<uchar>& qci, std::size_t page = 0,
                        const Options& options = {}) {
  return to_mat(Document(qci, options).decode(page));
}

inline void imdecodemulti(const std::vector<uchar>& qci, std::vector<cv::Mat>& pages,
                          const Options& options = {}) {
  const Document document(qci, options);
  std::vector<cv::Mat> decoded(document.page_count());
  for (std::size_t i = 0; i < decoded.size(); ++i) decoded[i] = to_mat(document.decode(i));
  pages = std::move(decoded);
}

inline cv::Mat imdecode_in_colour(const std::vector<uchar>& qci, std::size_t page = 0,
                                  const Options& options = {}) {
  return to_mat_in_colour(Document(qci, options).decode_in_colour(page));
}

inline void imdecodemulti_in_colour(const std::vector<uchar>& qci, std::vector<cv::Mat>& pages,
                                    const Options& options = {}) {
  const Document document(qci, options);
  std::vector<cv::Mat> decoded(document.page_count());
  for (std::size_t i = 0; i < decoded.size(); ++i)
    decoded[i] = to_mat_in_colour(document.decode_in_colour(i));
  pages = std::move(decoded);
}

}  // namespace v1
}  // namespace qcodec
