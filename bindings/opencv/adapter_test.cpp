#include <gmock/gmock.h>

#include <qcodec/opencv.hpp>

namespace qcodec {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

cv::Mat noise(int type) {
  cv::Mat mat(40, 61, type);
  cv::RNG(1).fill(mat, cv::RNG::UNIFORM, -40000, 70000, /*saturateRange=*/true);
  return mat;
}

bool same(const cv::Mat& a, const cv::Mat& b) {
  return a.type() == b.type() && a.size == b.size && cv::norm(a, b, cv::NORM_INF) == 0;
}

TEST(OpenCv, PagesOfEveryKindReturn) {
  const std::vector<cv::Mat> pages = {noise(CV_8U),       noise(CV_16U),
                                      noise(CV_8S),       noise(CV_16S),
                                      noise(CV_8U) > 200, noise(CV_16U)({50, 30, 11, 10})};
  std::vector<uchar> qci;
  imencodemulti(pages, qci);
  std::vector<cv::Mat> back;
  imdecodemulti(qci, back);
  ASSERT_EQ(back.size(), pages.size());
  for (std::size_t i = 0; i < pages.size(); ++i) EXPECT_TRUE(same(back[i], pages[i])) << i;
  EXPECT_TRUE(same(imdecode(qci, 3), pages[3]));
}

TEST(OpenCv, ColourReturnsToThoseWhoAskForIt) {
  const std::vector<cv::Mat> pages = {noise(CV_8UC3), noise(CV_16UC4), noise(CV_8U),
                                      noise(CV_16SC3)({5, 3, 11, 10})};
  std::vector<uchar> qci;
  imencodemulti(pages, qci);
  std::vector<cv::Mat> back;
  imdecodemulti_in_colour(qci, back);
  ASSERT_EQ(back.size(), pages.size());
  for (std::size_t i = 0; i < pages.size(); ++i) EXPECT_TRUE(same(back[i], pages[i])) << i;
  EXPECT_THAT([&] { imdecode(qci); }, ThrowsMessage<Exception>(HasSubstr("is in colour")));
}

TEST(OpenCv, BlueComesFirstAndAlphaMakesFourChannels) {
  const std::string ppm = "P3 1 1 255 1 2 3\n";
  EXPECT_EQ(imdecode_in_colour(encode_source(ppm.data(), ppm.size())).at<cv::Vec3b>(0),
            cv::Vec3b(3, 2, 1));
  const std::string pam = "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nENDHDR\nab";
  EXPECT_EQ(imdecode_in_colour(encode_source(pam.data(), pam.size())).at<cv::Vec4b>(0),
            cv::Vec4b('a', 'a', 'a', 'b'));
}

TEST(OpenCv, AMaskCostsABitAPelAtMost) {
  cv::Mat mask(400, 400, CV_8U);
  cv::RNG(1).fill(mask, cv::RNG::UNIFORM, 0, 2);
  std::vector<uchar> qci;
  imencode(mask * 255, qci);
  EXPECT_LE(qci.size(), mask.total() / 8 + 256);
}

TEST(OpenCv, InkIsBlack) {
  const std::string pbm = "P1 3 1 1 0 1\n";
  EXPECT_TRUE(
      same(imdecode(encode_source(pbm.data(), pbm.size())), (cv::Mat_<uchar>(1, 3) << 0, 255, 0)));
}

TEST(OpenCv, NothingIsConvertedInSilence) {
  std::vector<uchar> qci;
  EXPECT_THAT([&] { imencode(noise(CV_8UC2), qci); },
              ThrowsMessage<Exception>(HasSubstr("CV_8UC2")));
  EXPECT_THAT([&] { imencode(noise(CV_32F), qci); }, ThrowsMessage<Exception>(HasSubstr("CV_32F")));
  EXPECT_THAT([&] { imencode(cv::Mat(), qci); }, ThrowsMessage<Exception>(HasSubstr("empty")));
  imencode(noise(CV_8U), qci);
  EXPECT_THAT([&] { imdecode(qci, 1); }, ThrowsMessage<Exception>(HasSubstr("no page 1")));
  qci[qci.size() / 2] ^= 1;
  EXPECT_THAT([&] { imdecode(qci); }, ThrowsMessage<Exception>(HasSubstr("checksum")));
}

}  // namespace
}  // namespace qcodec
