// The shared library, through its C and C++ headers alone.

#include <gmock/gmock.h>

#include <cstddef>
#include <cstring>
#include <fstream>
#include <iterator>
#include <limits>
#include <qcodec/qcodec.hpp>
#include <random>
#include <thread>

#include "imageio/os/test_folder.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

using Data = std::vector<std::uint8_t>;

template <typename Call>
void expect_failure(qcodec_status status, const std::string& cause, Call call) {
  try {
    call();
    ADD_FAILURE() << "no failure: " << cause;
  } catch (const Exception& error) {
    EXPECT_EQ(error.status(), status) << error.what();
    EXPECT_THAT(error.what(), HasSubstr(cause));
  }
}

template <typename Sample>
std::vector<Sample> noise(std::size_t count) {
  std::mt19937 random(1);
  std::vector<Sample> samples(count);
  for (Sample& sample : samples) sample = static_cast<Sample>(random());
  return samples;
}

Image through_qci(const Image& image) {
  const Data qci = encode(image);
  return Document(qci).decode(0);
}

template <typename Sample>
void expect_round_trip() {
  const std::vector<Sample> samples = noise<Sample>(37 * 11);
  const Image image = through_qci(Image(37, 11, samples));
  EXPECT_EQ(image.samples<Sample>(), samples);
  EXPECT_EQ(image.info().max_sample, std::numeric_limits<Sample>::max());
}

TEST(Images, OfEveryTypeReturn) {
  expect_round_trip<std::uint8_t>();
  expect_round_trip<std::uint16_t>();
  expect_round_trip<std::int8_t>();
  expect_round_trip<std::int16_t>();
}

TEST(Images, TakeOddStridesAndLeaveTheGapsAlone) {
  const Data rows = {9, 1, 2, 3, 4, 9, 5, 6, 7, 8};
  const Image image = through_qci(Image({2, 2, QCODEC_UINT16}, &rows[1], 5, 9));
  Data back(12, 0xEE);
  image.read(QCODEC_UINT16, &back[1], 7, 11);
  EXPECT_THAT(back, ElementsAre(0xEE, 1, 2, 3, 4, 0xEE, 0xEE, 0xEE, 5, 6, 7, 8));
}

TEST(Images, ThatAreBilevelComePackedOrAsBytes) {
  const Data packed = {0b101'11111, 0b010'00001};
  ImageInfo info(3, 2, QCODEC_BITS);
  info.photometric = QCODEC_MIN_IS_WHITE;
  Image image = through_qci(Image(info, packed.data(), 0, 2));
  EXPECT_THAT(image.samples<std::uint8_t>(), ElementsAre(1, 0, 1, 0, 1, 0));

  image.to_shades();
  EXPECT_EQ(image.info().photometric, QCODEC_MIN_IS_BLACK);
  const Data shades = image.samples<std::uint8_t>();
  info.type = QCODEC_UINT8;
  info.max_sample = 1;
  Data back(2);
  Image(info, shades.data(), 0, 6).read(QCODEC_BITS, back.data(), 0, 2);
  EXPECT_THAT(back, ElementsAre(0b010'00000, 0b101'00000));
}

TEST(Images, KeepDepthResolutionAndOrientation) {
  const std::int16_t samples[] = {-2048, 2047};
  ImageInfo info(2, 1, QCODEC_INT16);
  info.max_sample = 2047;
  info.photometric = QCODEC_MIN_IS_WHITE;
  info.orientation = 6;
  info.resolution_unit = QCODEC_PER_CENTIMETRE;
  info.x_resolution[0] = 80, info.x_resolution[1] = 1;
  info.y_resolution[0] = 77, info.y_resolution[1] = 2;
  const Data qci = encode(Image(info, samples, 0, sizeof samples));
  const ImageInfo stored = Document(qci).page_info(0);
  EXPECT_EQ(std::memcmp(&stored, &info, sizeof info), 0);

  Image image = Document(qci).decode(0);
  image.to_shades();
  EXPECT_THAT(image.samples<std::int16_t>(), ElementsAre(2047, -2048));
}

TEST(Images, ThatAreWrongAreRefusedWithTheCause) {
  const std::int16_t samples[] = {0, 1, 2, 3, -2049, 4096};
  const auto refused = [&](const char* cause, ImageInfo info, std::uint32_t max_sample,
                           std::size_t stride = 0, std::size_t size = 12) {
    info.max_sample = max_sample;
    expect_failure(QCODEC_ERROR_ARGUMENT, cause,
                   [&] { return Image(info, samples, stride, size); });
  };
  refused("sample 63487 at column 1, row 1 is outside 0 to 4095", {3, 2, QCODEC_UINT16}, 4095);
  refused("sample -2049 at column 1, row 1 is outside -2048 to 2047", {3, 2, QCODEC_INT16}, 2047);
  refused("sample 2 at column 4", {12, 1, QCODEC_UINT8}, 1);
  refused("max_sample of 256 to 65535", {3, 2, QCODEC_UINT16}, 255);
  refused("power of two", {3, 2, QCODEC_INT16}, 1000);
  refused("stride of 5", {3, 2, QCODEC_UINT16}, 0, 5);
  refused("too small", {3, 2, QCODEC_UINT16}, 0, 6, 11);
  refused("too small", {3, 3, QCODEC_UINT16}, 0, SIZE_MAX / 2 + 1);
  refused("width and height", {0, 2, QCODEC_UINT16}, 0);
  refused("no sample type 9", {3, 2, 9}, 0);
  expect_failure(QCODEC_ERROR_ARGUMENT, "the samples are uint8, not uint16",
                 [] { return Image(2, 1, Data(2)).samples<std::uint16_t>(); });
}

TEST(CInterface, SurvivesNullsAndSetsResultsToNull) {
  qcodec_image_info info = QCODEC_IMAGE_INFO_INIT;
  auto* image = reinterpret_cast<qcodec_image*>(&info);
  EXPECT_EQ(qcodec_image_create(nullptr, nullptr, 0, 0, &image), QCODEC_ERROR_ARGUMENT);
  EXPECT_EQ(image, nullptr);
  EXPECT_STREQ(qcodec_last_error(), "info is NULL");
  std::thread([] { EXPECT_STREQ(qcodec_last_error(), ""); }).join();

  qcodec_buffer* buffer = nullptr;
  qcodec_document* document = nullptr;
  for (const qcodec_status status :
       {qcodec_options_create(nullptr), qcodec_options_set(nullptr, QCODEC_OPTION_BEST, 1),
        qcodec_image_get_info(nullptr, &info), qcodec_image_to_shades(nullptr),
        qcodec_encode_images(&image, 1, nullptr, &buffer),
        qcodec_encode_images(nullptr, 0, nullptr, &buffer),
        qcodec_encode_source(nullptr, 5, nullptr, &buffer),
        qcodec_document_open_file(nullptr, nullptr, &document), qcodec_document_verify(nullptr),
        qcodec_document_decode(nullptr, 0, &image), qcodec_document_restore(nullptr, &buffer),
        qcodec_decode_file(nullptr, nullptr, nullptr, nullptr)}) {
    EXPECT_EQ(status, QCODEC_ERROR_ARGUMENT);
  }
}

TEST(CInterface, TakesTheInfoOfALaterHeader) {
  struct {
    ImageInfo info{1, 1, QCODEC_UINT8};
    std::uint32_t addition = 7;
  } later;
  later.info.struct_size = sizeof later;
  EXPECT_EQ(qcodec_image_get_info(Image(2, 1, Data(2)).get(), &later.info), QCODEC_OK);
  EXPECT_EQ(later.addition, 0);
  EXPECT_EQ(Image(later.info, "ab", 0, 2).info().width, 2);
  later.addition = 7;
  expect_failure(QCODEC_ERROR_UNSUPPORTED, "later", [&] { return Image(later.info, "ab", 0, 2); });
}

TEST(CInterface, TakesTheInfoOfAnEarlierHeader) {
  ImageInfo earlier(2, 1, QCODEC_UINT8);
  earlier.struct_size = offsetof(qcodec_image_info, colour_space);
  earlier.colour_space = 7;  // Whatever follows it in that program's memory.
  const Image image(earlier, "ab", 0, 2);
  EXPECT_EQ(qcodec_image_get_info(image.get(), &earlier), QCODEC_OK);
  EXPECT_EQ(earlier.max_sample, 255);
  EXPECT_EQ(earlier.colour_space, 7);
}

TEST(Colour, ReturnsPelByPel) {
  for (const auto& [space, alpha] : {std::pair{QCODEC_RGB, 0}, {QCODEC_RGB, 1}, {QCODEC_CMYK, 0}}) {
    ImageInfo info(71, 9, QCODEC_UINT16);
    info.colour_space = space;
    info.has_alpha = alpha;
    const auto pels = noise<std::uint16_t>(std::size_t{71} * 9 * info.channels());
    const Data qci = encode(Image(info, pels.data(), 0, 2 * pels.size()));
    EXPECT_EQ(Document(qci).page_info_in_colour(0).colour_space, space);
    EXPECT_EQ(Document(qci).decode_in_colour(0).pels<std::uint16_t>(), pels);
  }
}

TEST(Colour, IsRefusedByCallsThatGiveOnePlane) {
  ImageInfo info(2, 1, QCODEC_UINT8);
  info.colour_space = QCODEC_RGB;
  Image image(info, "abcdef", 0, 6);
  const Data qci = encode(image);
  EXPECT_EQ(Document(qci).page_info(0).type, QCODEC_NO_SAMPLES);
  expect_failure(QCODEC_ERROR_UNSUPPORTED, "in colour", [&] { Document(qci).decode(0); });
  expect_failure(QCODEC_ERROR_UNSUPPORTED, "in colour", [&] { image.samples<std::uint8_t>(); });
  expect_failure(QCODEC_ERROR_UNSUPPORTED, "in colour", [&] { image.to_shades(); });
  expect_failure(QCODEC_ERROR_ARGUMENT, "too small", [&] { return Image(info, "abcde", 0, 5); });
  info.max_sample = 'd';
  expect_failure(QCODEC_ERROR_ARGUMENT, "at column 1", [&] { return Image(info, "abcdef", 0, 6); });
}

TEST(Options, AreChecked) {
  const Image image(100, 100, Data(10000));
  const Data qci = encode(image, Options().model("gray").coder("skew"));
  EXPECT_THAT(Document(qci).describe(), HasSubstr(R"("model":"gray","coder":"skew")"));
  expect_failure(QCODEC_ERROR_ARGUMENT, "no option 77", [] { Options().set(77, 1); });
  expect_failure(QCODEC_ERROR_ARGUMENT, "QCODEC_OPTION_PROTECT takes 0 to 100, not 101",
                 [] { Options().protect(101); });
  expect_failure(QCODEC_ERROR_ARGUMENT, "QCODEC_OPTION_MAX_PAGE_BYTES takes 1 or more, not 0",
                 [] { Options().max_page_bytes(0); });
  expect_failure(QCODEC_ERROR_ARGUMENT, "template", [] { Options().model("jpeg"); });
  expect_failure(QCODEC_ERROR_LIMIT, "", [&] { encode(image, Options().max_page_bytes(9999)); });
  expect_failure(QCODEC_ERROR_LIMIT, "",
                 [&] { Document(qci, Options().max_page_bytes(9999)).decode(0); });
}

TEST(Documents, GivePagesByNumberToSeveralThreads) {
  std::vector<Image> images;
  for (std::uint32_t i = 1; i <= 4; ++i) images.emplace_back(i, 50, noise<std::uint8_t>(50 * i));
  const Data qci = encode(images, Options().threads(3));
  EXPECT_EQ(qci, encode(images));

  const Document document(qci);
  ASSERT_EQ(document.page_count(), 4);
  std::vector<std::jthread> threads(4);
  for (std::size_t i = 0; i < 4; ++i) {
    threads[i] = std::jthread([&, i] {
      EXPECT_EQ(document.decode(i).samples<std::uint8_t>(), images[i].samples<std::uint8_t>());
    });
  }
  threads.clear();
  expect_failure(QCODEC_ERROR_ARGUMENT, "no page 4", [&] { document.decode(4); });
}

TEST(Documents, RestoreTheirSourceAndNoticeDamage) {
  const std::string source = "P2 # plain\n3 1 9 0 5 9\n";
  Data qci = encode_source(source.data(), source.size());
  EXPECT_EQ(Document(qci).restore(), Data(source.begin(), source.end()));
  EXPECT_EQ(Document(qci).page_info(0).max_sample, 9);
  EXPECT_THAT(Document(qci).decode(0).samples<std::uint8_t>(), ElementsAre(0, 5, 9));
  const Data tiff = Document(qci).to_tiff();
  EXPECT_THAT(std::string(tiff.begin(), tiff.end()), testing::StartsWith("II*"));
  Document(qci).verify();
  qci[qci.size() / 3] ^= 1;
  expect_failure(QCODEC_ERROR_DAMAGED, "", [&] { Document(qci).verify(); });
  expect_failure(QCODEC_ERROR_DAMAGED, "empty", [] { return Document(nullptr, 0); });
}

TEST(Documents, GiveAJpegBackAndItsPels) {
  std::ifstream file(QCODEC_SOURCE_DIR "/testdata/fuzz/jpeg_stream/sound-gray.jpg",
                     std::ios::binary);
  const Data jpeg(std::istreambuf_iterator<char>(file), {});
  const Data qci = encode_source(jpeg.data(), jpeg.size());
  EXPECT_EQ(Document(qci).restore(), jpeg);
  EXPECT_THAT(Document(qci).describe(), HasSubstr(R"("format":"JPEG")"));
  EXPECT_EQ(Document(qci).decode(0).samples<std::uint8_t>().size(), 40U * 48);
}

TEST(Documents, LeaveTheirNoticesWithTheThread) {
  const std::string bands = "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 5\nMAXVAL 255\nENDHDR\nabcde";
  const Data qci = encode_source(bands.data(), bands.size());
  EXPECT_THAT(last_notices(), HasSubstr("page 1 is carried as bytes (5 samples a pel)\n"));
  std::thread([] { EXPECT_EQ(last_notices(), ""); }).join();
  Document(qci).restore();
  EXPECT_EQ(last_notices(), "");

  const std::string tenths = "P2 3 1 9 0 5 9\n";
  const Data other = encode_source(tenths.data(), tenths.size());
  Document(other).to_tiff();
  EXPECT_THAT(last_notices(), HasSubstr("spread"));
}

TEST(Files, AreConvertedAsOnTheCommandLine) {
  const TestFolder folder;
  folder.write("two.pgm", "P5\n1 1\n255\naP5\n1 1\n255\nb");
  const std::string qci = folder.path("two.pgm.qci");
  EXPECT_THAT(encode_file(folder.path("two.pgm")),
              AllOf(HasSubstr(R"("status":"encoded")"), HasSubstr(R"("page_count":2)")));
  EXPECT_EQ(Document(qci).page_count(), 2);
  expect_failure(QCODEC_ERROR_IO, "two.pgm exists", [&] { decode_file(qci); });
  decode_file(qci, folder.path("two.pgm"), Options().pages(1).force());
  EXPECT_EQ(folder.read("two.pgm"), "P5\n1 1\n255\nb");
  decode_file(qci, "", Options().page_list({1, 0, 1}));
  EXPECT_EQ(folder.read("two.page2,1-2.pgm"), "P5\n1 1\n255\nbP5\n1 1\n255\naP5\n1 1\n255\nb");
  expect_failure(QCODEC_ERROR_IO, "none: cannot open",
                 [&] { return Document(folder.path("none")); });
}

TEST(Sources, AreAllTakenOrReducedToPelsOnRequest) {
  const std::string text = "<no image/>";
  expect_failure(QCODEC_ERROR_UNSUPPORTED, "", [&] { encode_source(text.data(), text.size()); });
  const Data whole = encode_source(text.data(), text.size(), Options().all());
  EXPECT_EQ(Document(whole).restore(), Data(text.begin(), text.end()));

  const std::string image = "P2 # plain\n3 1 9 0 5 9\n";
  const Data pels = encode_source(image.data(), image.size(), Options().pels_only());
  EXPECT_THAT(Document(pels).describe(), HasSubstr(R"("promise":"same pels")"));
}

TEST(Documents, AreRepairedAndBounded) {
  const Image image(200, 200, noise<std::uint8_t>(40'000));
  const Data sound = encode(image, Options().protect(10));
  Data qci = sound;
  std::fill_n(&qci[4096], 4096, 0);
  expect_failure(QCODEC_ERROR_DAMAGED, "qcodec_repair can mend", [&] { Document(qci).verify(); });
  EXPECT_EQ(repair(qci.data(), qci.size()), sound);
  const TestFolder folder;
  folder.write("a.qci", std::string(qci.begin(), qci.end()));
  EXPECT_THAT(repair_file(folder.path("a.qci")), HasSubstr(R"("status":"repaired")"));
  expect_failure(QCODEC_ERROR_DAMAGED, "beyond repair", [&] { repair(qci.data(), 20'000); });
  expect_failure(QCODEC_ERROR_LIMIT, "QCODEC_OPTION_MAX_PELS",
                 [&] { Document(sound, Options().max_pels(39'999)).decode(0); });
}

TEST(Archives, AreUpdatedAuditedAndRestored) {
  const TestFolder folder;
  const std::string source = folder.path("in");
  const std::string archive = folder.path("out");
  std::vector<std::string> lines;
  const Listener collect = [&](const std::string& json) { lines.push_back(json); };
  folder.write("in/a", "first");
  EXPECT_THAT(estimate_archive(source), HasSubstr(R"("input_bytes":5,)"));
  encode_archive(source, archive, {}, collect);
  EXPECT_THAT(lines, ElementsAre(HasSubstr(R"("status":"encoded")"), HasSubstr(R"({"summary":)")));
  verify_archive_against(archive, source);

  folder.write("in/a", "second");
  expect_failure(QCODEC_ERROR_DAMAGED, "QCODEC_OPTION_UPDATE",
                 [&] { verify_archive_against(archive, source); });
  encode_archive(source, archive, Options().update());
  decode_archive(archive, folder.path("back"));
  EXPECT_EQ(folder.read("back/a"), "second");

  remove_from_archive(archive, {"a"});
  lines.clear();
  list_archive(archive, collect);
  EXPECT_THAT(lines, ElementsAre(HasSubstr(R"("earlier","version":1)"),
                                 HasSubstr(R"("earlier","version":2)")));
  const auto stop = [](const char* /*json*/, void* /*context*/) { return 1; };
  EXPECT_EQ(qcodec_archive_list(archive.c_str(), stop, nullptr), QCODEC_ERROR_IO);
  EXPECT_EQ(qcodec_archive_verify(nullptr, nullptr, nullptr, nullptr, nullptr),
            QCODEC_ERROR_ARGUMENT);
}

}  // namespace
}  // namespace qcodec
