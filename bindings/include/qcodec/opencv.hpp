// qcodec for cv::Mat, in the manner of cv::imencode and cv::imdecode. Being a header, it suits any
// OpenCV 4. Failures throw qcodec::Exception.

#pragma once

#include <opencv2/core.hpp>
#include <qcodec/qcodec.hpp>

namespace qcodec {  // NOLINT(modernize-concat-nested-namespaces): this header is C++17.
inline namespace v1 {

// Takes one channel of CV_8U, CV_16U, CV_8S or CV_16S, whole or a region of interest.
inline Image to_image(const cv::Mat& mat) {
  if (mat.empty() || mat.dims != 2) {
    throw Exception(QCODEC_ERROR_ARGUMENT, "the matrix is empty or does not have two dimensions");
  }
  const auto sample_type = [&]() -> qcodec_sample_type {
    if (mat.type() == CV_8UC1) return QCODEC_UINT8;
    if (mat.type() == CV_16UC1) return QCODEC_UINT16;
    if (mat.type() == CV_8SC1) return QCODEC_INT8;
    if (mat.type() == CV_16SC1) return QCODEC_INT16;
    throw Exception(QCODEC_ERROR_ARGUMENT, "the matrix is " + cv::typeToString(mat.type()) +
                                               ", not one channel of 8 or 16-bit integers");
  };
  const ImageInfo info(static_cast<std::uint32_t>(mat.cols), static_cast<std::uint32_t>(mat.rows),
                       sample_type());
  const std::size_t stride = mat.step[0];
  return {info, mat.data, stride, stride * (info.height - 1) + mat.elemSize() * info.width};
}

// Black is lowest. A bilevel page becomes a mask of 0 and 255; all others keep their values.
inline cv::Mat to_mat(Image image) {
  image.to_shades();
  const ImageInfo info = image.info();
  const bool bilevel = info.type == QCODEC_BITS;
  const int depth = [&] {
    if (info.type == QCODEC_UINT16) return CV_16U;
    if (info.type == QCODEC_INT16) return CV_16S;
    return info.type == QCODEC_INT8 ? CV_8S : CV_8U;
  }();
  cv::Mat mat(static_cast<int>(info.height), static_cast<int>(info.width), depth);
  image.read(bilevel ? QCODEC_UINT8 : info.type, mat.data, 0, mat.total() * mat.elemSize());
  if (bilevel) mat *= 255;
  return mat;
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

}  // namespace v1
}  // namespace qcodec
