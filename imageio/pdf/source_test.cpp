// PDFs as sources, written by hand.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "imageio/archive/qci_pages.h"
#include "imageio/pdf/test_documents.h"
#include "imageio/streams/deflate/test_streams.h"
#include "imageio/streams/jbig2/writer.h"

namespace qcodec::pdf {
namespace {

using namespace sources;
using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;

std::string flate(const std::string& data) { return to_text(deflate::zlib_stream(to_bytes(data))); }

Description description_of(const Trip& trip) {
  const MemorySource qci(trip.qci);
  return describe(Reader(qci));
}

auto carried(const std::string& what, std::uint64_t bytes) {
  return AllOf(Field(&CarriedBytes::what, what), Field(&CarriedBytes::bytes, bytes));
}

Bytes one_scan() {
  Document document;
  document.add_page({document.add_gray(drawn_page(200, 100))});
  return document.finish();
}

Bytes scan_within_deep_forms() {
  Document forms;
  std::string inner = forms.add_gray(drawn_page(200, 100));
  for (int depth = 0; depth < 100; ++depth) {
    const std::string entries = "/Subtype /Form /Resources << /XObject << /I " + inner + " >> >>";
    inner = forms.add_stream(entries, "/I Do /I Do");
  }
  forms.add_page({inner});
  return forms.finish();
}

Bytes replaced(const Bytes& file, const std::string& from, const std::string& to) {
  std::string text = to_text(file);
  return to_bytes(text.replace(text.find(from), from.size(), to));
}

// It must return, and the notices are the result.
Notices notices_of(const Bytes& file, std::size_t coded_pages, const EncodeOptions& options = {}) {
  const Trip trip(file, options);
  EXPECT_TRUE(trip.same_file());
  EXPECT_EQ(trip.report.coded_pages, coded_pages);
  EXPECT_LE(trip.qci.size(), file.size() + 256);
  return trip.report.notices;
}

TEST(PdfSource, PagesFollowTheDrawingAndKnowTheirPlace) {
  Document document;
  const auto image = [&](int width, const std::string& entries = "") {
    return document.add_gray(drawn_page(width, 50, 255), entries);
  };
  image(106);  // No page draws it.
  const std::string shared = image(104);
  const std::string in_form = image(100);
  const std::string form = document.add_stream(
      "/Subtype /Form /Matrix [0 2 -2 0 0 0] /Resources << /XObject << /I " + in_form + " >> >>",
      "36 0 0 9 0 0 cm /I Do");
  const std::string masked = image(102, "/SMask " + image(103));
  document.add_page({}, "BT (no images) Tj ET");
  document.add_page({shared, masked, form},
                    "q .5 0 0 .5 0 0 cm /X2 Do Q (/X0 Do) Tj BI /W 1 /H 1 /BPC 8 /CS /G ID ( EI\n"
                    "72 0 0 72 0 0 cm /X1 Do /X0 Do");
  document.add_page({shared, image(105)});

  const Trip trip(document.finish());
  EXPECT_TRUE(trip.same_file() && trip.all_coded());
  EXPECT_THAT(trip.report.notices, IsEmpty());
  std::vector<std::array<std::uint32_t, 4>> found;
  for (const PageSummary& page : description_of(trip).pages) {
    const Resolution dpi = page.info.resolution.value_or(Resolution{});
    found.push_back({static_cast<std::uint32_t>(page.info.shape.width), page.info.document_page,
                     dpi.x.numerator, dpi.y.numerator});
  }
  const decltype(found) expected = {{100, 2, 200, 400}, {102, 2, 102, 50}, {103, 2, 103, 50},
                                    {104, 2, 104, 50},  {105, 3, 53, 50},  {106, 0, 0, 0}};
  EXPECT_EQ(found, expected);
}

TEST(PdfSource, ShowsWhatPopplerExtracts) {
  Document document;
  const Page bilevel = drawn_page(61, 30);
  document.add_page({
      document.add_gray(bilevel),
      document.add_gray(bilevel, "/Decode [1 0]"),
      document.add_gray(bilevel, "/ColorSpace [/Indexed /DeviceRGB 1 <FFFFFF000000>]"),
      document.add_gray(noise_page(61, 30, 3), "/ColorSpace [/Indexed /DeviceGray 3 <40FF0080>]"),
      document.add_gray(noise_page(61, 30, 3),
                        "/Decode [3 0] /ColorSpace [/Indexed /DeviceGray 3 " +
                            document.add_stream("/Filter /FlateDecode", flate("aAz0")) + "]"),
      document.add_gray(drawn_page(61, 30, 15)),
      document.add_gray(drawn_page(61, 30, 255), "/Decode [1 0]"),
  });
  const Trip trip(document.finish());
  EXPECT_TRUE(trip.same_file() && trip.all_coded());
  EXPECT_EQ(trip.page(2).info.photometric, Photometric::min_is_white);

  const Workshop workshop;
  if (!workshop.has("pdfimages")) GTEST_SKIP() << "needs poppler-utils";
  const std::vector<Page> images = workshop.images_of(trip.source);
  ASSERT_EQ(images.size(), trip.report.pages);
  for (std::size_t i = 0; i < images.size(); ++i)
    EXPECT_TRUE(shades_of(trip.page(i)) == shades_of(images[i])) << i;
}

TEST(PdfSource, AMaskIsBlackWhereItPaintsAndAnInkWhereItIsFull) {
  Document document;
  const Page page = drawn_page(61, 30);
  document.add_page({document.add_gray(page, "/ImageMask true"),
                     document.add_gray(page, "/ImageMask true /Decode [1 0]"),
                     document.add_gray(page, "/ColorSpace [/Separation /Black /DeviceGray null]")});
  const Trip trip(document.finish());
  EXPECT_EQ(trip.page(0).info.photometric, Photometric::min_is_black);
  EXPECT_EQ(trip.page(1).info.photometric, Photometric::min_is_white);
  EXPECT_EQ(trip.page(2).info.photometric, Photometric::min_is_white);
}

TEST(PdfSource, SaysWhatItCarriesAndThatPagesAreNotRendered) {
  Document document;
  const RasterShape shape = {10, 10, 255};
  document.add_page({document.add_gray(drawn_page(200, 100)),
                     document.add_image(shape, "/Filter /DCTDecode", std::string(3000, 'j')),
                     document.add_image(shape, "/Filter /JPXDecode", std::string(2000, 'k')),
                     document.add_image(shape, "/ColorSpace /DeviceRGB", std::string(300, 'c'))});
  const Trip trip(document.finish());
  EXPECT_TRUE(trip.same_file());
  const std::uint64_t structure = trip.source.size() - 5300 - 2500;
  EXPECT_THAT(
      description_of(trip).carried,
      ElementsAre(carried("JPEG images", 3000), carried("JPEG 2000 images", 2000),
                  carried("text, fonts and structure", structure), carried("colour images", 300)));

  const MemorySource qci(trip.qci);
  const Reader reader(qci);
  MemoryStore png;
  Workers workers;
  EXPECT_THAT(convert(*open_pages(reader), {0}, *find_target(".png"), png, workers),
              ElementsAre(HasSubstr("not rendered pages")));

  EncodeOptions pels_only;
  pels_only.pels_only = true;
  EXPECT_THAT(encoding_error(trip.source, pels_only), HasSubstr("several images"));
  EXPECT_EQ(encoding_error(one_scan(), pels_only), "no error");
}

TEST(PdfSource, PelsOnlyRefusesAFileWhoseScansWereNotAllFound) {
  EncodeOptions pels_only;
  pels_only.pels_only = true;

  EXPECT_THAT(encoding_error(scan_within_deep_forms(), pels_only), HasSubstr("nested too deeply"));

  // The first image's stream reaches to the end of the second's.
  Document pair;
  const std::string first = pair.add_gray(drawn_page(200, 100));
  pair.add_page({first, pair.add_gray(drawn_page(200, 50))});
  const Bytes sound = pair.finish();
  const std::string text = to_text(sound);
  const std::size_t start = text.find("stream\n") + 7;
  const std::size_t end = text.find("\nendstream", text.find("/Length 1250"));
  const Bytes overlapping =
      replaced(sound, "/Length 2500", "/Length " + std::to_string(end - start));
  EXPECT_EQ(Trip(overlapping).report.pages, 1U);
  EXPECT_THAT(encoding_error(overlapping, pels_only), HasSubstr("several images"));
}

TEST(PdfSource, InflatesOtherStreamsToPackThemTogetherOnThreads) {
  Document document;
  const std::string font = to_text(noise_page(2000, 1, 255).planes[0].view().data());
  for (int i = 0; i < 20; ++i)
    document.add_stream("/Filter /FlateDecode",
                        flate(std::string(10 * i, 'a').append(font).append(font)));
  document.add_stream("/Filter /FlateDecode", "not Deflate at all");
  document.add_page({});
  const Trip trip(document.finish(), {}, 3);
  EXPECT_TRUE(trip.same_file());
  EXPECT_LT(trip.qci.size(), trip.source.size() / 8);
  EXPECT_THAT(trip.report.notices, IsEmpty());
  EXPECT_EQ(Trip(trip.source, {}, 1).qci, trip.qci);
}

TEST(PdfSource, KeepsAStreamThatCodingWouldEnlargeAndStillShowsIt) {
  Document document;
  const Page large = drawn_page(400, 300);
  const std::string barely_packed =
      to_text(deflate::zlib_stream(to_bytes(packed_rows(large)), {.level = 0}));
  const Page speck = noise_page(8, 2, 1);
  document.add_page({document.add_image(large.info.shape, "/Filter /FlateDecode", barely_packed),
                     document.add_gray(speck), document.add_gray(large)});
  const Trip trip(document.finish(), {});
  EXPECT_TRUE(trip.same_file());
  EXPECT_EQ(trip.report.coded_pages, 2U);
  EXPECT_THAT(description_of(trip).carried, Contains(carried("scans that were not coded", 2)));
  EXPECT_EQ(trip.page(1).planes, speck.planes);
}

TEST(PdfSource, ADamagedFileReturnsWithANotice) {
  const Bytes sound = one_scan();
  EXPECT_THAT(notices_of(sound, 1), IsEmpty());
  EXPECT_THAT(notices_of(join({to_bytes("\xEF\xBB\xBF\r\n"), sound, Bytes(99)}), 1), IsEmpty());
  const auto damaged = ElementsAre(HasSubstr("is damaged"));
  EXPECT_THAT(notices_of(replaced(sound, "startxref", "startxxxx"), 1), damaged);
  EXPECT_THAT(notices_of(replaced(sound, "/Length 2500", "/Length 1234"), 1), damaged);
  EXPECT_THAT(notices_of(replaced(sound, "/Catalog", "/Catalog /Longer true"), 1), damaged);
  const auto unparsed = ElementsAre(HasSubstr("cannot be parsed"));
  EXPECT_THAT(notices_of(Bytes(sound.begin(), sound.begin() + 1000), 0), unparsed);
  EXPECT_THAT(notices_of(to_bytes("%PDF-"), 0), unparsed);
  EXPECT_THAT(notices_of(replaced(sound, "/Height 100", "/Height 999"), 0),
              Contains(HasSubstr("page 1 is carried as bytes")));
}

TEST(PdfSource, BytesAroundThePdfDoNotHideIt) {
  // Without its place, a stream of cross-references could not be found again.
  const std::string image =
      "1 0 obj << /Subtype /Image /Width 200 /Height 100 /ImageMask true /Length 2500 "
      ">>\nstream\n" +
      packed_rows(drawn_page(200, 100)) + "\nendstream endobj\n";
  const Bytes sound = to_bytes("%PDF-1.5\n" + image +
                               "2 0 obj << /Type /XRef /Size 2 /W [1 1 0] /Index [1 1] /Length 2 "
                               ">>\nstream\n\1\t\nendstream endobj\nstartxref\n" +
                               std::to_string(9 + image.size()) + "\n%%EOF\n");
  const Bytes noise = to_bytes(packed_rows(noise_page(1024, 100, 255)));
  const Bytes junk(noise.begin(), noise.begin() + 1024);
  for (const Bytes& file :
       {join({junk, sound}), join({sound, noise}), join({junk, sound, Bytes(5000)})})
    EXPECT_THAT(notices_of(file, 1), IsEmpty());

  for (const Bytes& other : {join({junk, Bytes(20, 'x'), sound}), join({to_bytes("PK\3\4"), sound}),
                             to_bytes("Such a file starts with %PDF-1.5 or the like.\n")}) {
    EXPECT_THAT(encoding_error(other), HasSubstr("unknown kind"));
  }
  Bytes qci = Trip(to_bytes("%PDF-1.5\n"), {}).qci;
  qci[1] ^= 1;
  EXPECT_NO_THROW(expect_qci(MemorySource(qci)));
}

TEST(PdfSource, ScansInOtherFormsCostLittleMoreThanPlainOnes) {
  const Page page = drawn_page(1203, 900);
  const std::string rows = packed_rows(page);
  const auto size_of = [&](Document& document, std::uint32_t bad_rows = 0) {
    const Trip trip(document.finish(), {});
    EXPECT_TRUE(trip.same_file() && trip.all_coded() && trip.report.pages == 1);
    EXPECT_EQ(trip.page().info.bad_rows, bad_rows);
    return trip.qci.size();
  };
  const auto xobject = [&](const RasterShape& shape, const std::string& entries,
                           const std::string& data, std::uint32_t bad_rows = 0) {
    Document document;
    document.add_page({document.add_image(shape, entries, data)});
    return size_of(document, bad_rows);
  };
  const std::size_t most = xobject(page.info.shape, "/Filter /FlateDecode", flate(rows)) * 11 / 10;

  const std::string cut = rows.substr(0, rows.size() - 200);
  EXPECT_LE(xobject(page.info.shape, "/Filter /FlateDecode", flate(cut), 2), most);
  EXPECT_LE(xobject(page.info.shape, "", cut, 2), most);

  std::string rgb;
  for (const std::uint8_t shade : shades_of(page)) rgb.append(3, static_cast<char>(shade));
  EXPECT_LE(xobject({1203, 900, 255}, "/ColorSpace /DeviceRGB /Filter /FlateDecode", flate(rgb)),
            most);

  const std::string start = "q 144 0 0 72 0 0 cm BI /W 1203 /H 900 /BPC 1 /CS /G ";
  for (const auto& [entries, content] :
       {std::pair("", start + "/F /Fl ID " + flate(rows) + " EI Q"),
        std::pair("/Filter /FlateDecode",
                  flate(std::string(start).append("ID ").append(rows).append("\nEI Q")))}) {
    Document document;
    document.add_page_of(document.add_stream(entries, content));
    EXPECT_LE(size_of(document), most);
  }
}

TEST(PdfSource, CodesColourUnlessItWouldGrow) {
  const auto trip_of = [](const RasterShape& shape, const std::string& entries,
                          const std::string& data) {
    Document document;
    document.add_page({document.add_image(shape, entries, data)});
    Trip trip(document.finish(), {});
    EXPECT_TRUE(trip.same_file()) << entries;
    return trip;
  };
  for (const int max_sample : {255, 65535}) {
    for (const auto& [entries, channels] :
         {std::pair("/ColorSpace /DeviceRGB", Channels{ColourSpace::rgb}),
          {"/ColorSpace /DeviceCMYK", {ColourSpace::cmyk}},
          {"/ColorSpace [/Lab << >>]", Channels::foreign(3)},
          {"/ColorSpace /DeviceRGB /Decode [1 0 0 1 0 1]", Channels::foreign(3)}}) {
      const Page samples = drawn_page(90 * static_cast<int>(channels.size()), 60, max_sample);
      const std::string rows = packed_rows(samples);
      for (const Trip& trip :
           {trip_of({90, 60, max_sample}, entries, rows),
            trip_of({90, 60, max_sample}, std::string("/Filter /Fl ") + entries, flate(rows))}) {
        EXPECT_EQ(trip.report.coded_pages, 1U) << entries;
        const Page page = trip.page();
        EXPECT_EQ(page.info.channels, channels);
        EXPECT_EQ(page.planes.at(2).view().sample(0, 9), samples.planes[0].view().sample(2, 9));
      }
    }
  }

  // Its tile is too large for Deflate to see again, so coding beats the stream, but not packing.
  const std::string tile = packed_rows(drawn_page(600, 20, 255)) + std::string(600 * 40, '\xFF');
  std::string screen;
  for (int i = 0; i < 10; ++i) screen += tile;
  const Trip drawn = trip_of({200, 600, 255}, "/ColorSpace /DeviceRGB /Filter /Fl", flate(screen));
  EXPECT_EQ(drawn.report.coded_pages, 0U);
  EXPECT_LT(drawn.qci.size(), drawn.source.size() / 4);
}

TEST(PdfSource, EveryChangedByteOfTheStructureStillReturns) {
  Document document;
  const Page page = drawn_page(40, 8);
  document.add_page({document.add_image(page.info.shape, "/Filter [/FlateDecode /JBIG2Decode]",
                                        flate(to_text(encode_jbig2(page.planes[0].view()))))});
  const Bytes sound = document.finish();
  for (std::size_t i = 5; i < sound.size(); i += 3) {
    Bytes file = sound;
    file[i] ^= 1 << i % 5;
    EXPECT_TRUE(Trip(file).same_file()) << i;
  }
}

TEST(PdfLimits, AnImageIsCheckedBeforeItIsDecoded) {
  Document document;
  document.add_page(
      {document.add_image({1 << 30, 1 << 30}, "/Filter /FlateDecode", flate("x")),
       document.add_image({8, 8}, "/Filter /FlateDecode", flate(std::string(1 << 20, 0)))});
  EXPECT_THAT(notices_of(document.finish(), 0),
              AllOf(Contains(HasSubstr("max_memory")), Contains(HasSubstr("page 2 is carried"))));
}

TEST(PdfLimits, AScanOverTheLimitSaysHowToConvertIt) {
  EncodeOptions options;
  options.limits.max_page_bytes = 1000;
  const Trip trip(one_scan(), options);
  const MemorySource qci(trip.qci);
  const Reader reader(qci, {.limits = options.limits});
  Workers workers;
  try {
    open_pages(reader)->page(0, workers);
    FAIL() << "the limit was passed over";
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), ErrorKind::limit);
    EXPECT_EQ(error.remedy(), "raise `max_memory`");
  }
}

TEST(PdfLimits, StreamsThatQpdfReadsCannotExpandWithoutEnd) {
  const std::string bomb = flate(std::string(8 << 20, ' '));
  const auto over_limit = ElementsAre(HasSubstr("exceeds a limit"));
  for (const std::string& data : {bomb, flate(bomb)}) {
    EXPECT_THAT(notices_of(to_bytes("%PDF-1.5\n1 0 obj << /Type /XRef /Size 1 /W [1 1 1] /Filter " +
                                    std::string(data == bomb ? "/Fl" : "[/Fl /Fl]") + " /Length " +
                                    std::to_string(data.size()) + " >>\nstream\n" + data +
                                    "\nendstream endobj\nstartxref\n9\n%%EOF"),
                           0),
                over_limit);
  }

  Document document;
  const std::string image = document.add_gray(drawn_page(200, 100));
  document.add_page({document.add_stream(
      "/Subtype /Form /Filter [/Fl /Fl] /Resources << /XObject << /I " + image + " >> >>",
      flate(bomb))});
  EXPECT_THAT(notices_of(document.finish(), 1), over_limit);
}

TEST(PdfLimits, TheParsersMemoryIsBounded) {
  EncodeOptions options;
  options.limits.max_page_bytes = 1 << 20;
  std::string array = "[";
  for (int i = 0; i < 200'000; ++i) array += "0 ";
  array += ']';
  const auto over_limit = ElementsAre(AllOf(HasSubstr("exceeds a limit"), HasSubstr("memory")));

  Document loose;
  loose.add_page({loose.add_gray(drawn_page(200, 100))});
  loose.add(array);
  EXPECT_THAT(notices_of(loose.finish(), 1, options), over_limit);
  EXPECT_THAT(notices_of(loose.finish(), 1), IsEmpty());

  const auto with_references = [](const std::string& objects, const std::string& entries,
                                  const std::string& table) {
    return to_bytes("%PDF-1.5\n" + objects + "3 0 obj << /Type /XRef /Root 2 0 R /Filter /Fl " +
                    entries + " /Length " + std::to_string(flate(table).size()) + " >>\nstream\n" +
                    flate(table) + "\nendstream endobj\nstartxref\n" +
                    std::to_string(9 + objects.size()) + "\n%%EOF");
  };
  const std::string held = flate("2 0 " + array);
  const std::string holder = "1 0 obj << /Type /ObjStm /N 1 /First 4 /Filter /Fl /Length " +
                             std::to_string(held.size()) + " >>\nstream\n" + held +
                             "\nendstream endobj\n";
  EXPECT_THAT(notices_of(with_references(holder, "/Size 3 /Index [1 2] /W [1 1 0]", "\1\t\2\1"), 0,
                         options),
              over_limit);
  EXPECT_THAT(notices_of(with_references("", "/Size 500000 /W [1 1 0]", std::string(1'000'000, 1)),
                         0, options),
              over_limit);

  // Objects that are plainly no streams are not parsed at all.
  Document many;
  many.add_page({many.add_gray(drawn_page(200, 100))});
  for (int i = 0; i < 20'000; ++i) many.add("[1 2 3 4 5 6 7 8 9]");
  EXPECT_THAT(notices_of(many.finish(), 1, options), IsEmpty());
}

TEST(PdfLimits, NestingAndLoopsEnd) {
  EXPECT_THAT(notices_of(scan_within_deep_forms(), 1), ElementsAre(HasSubstr("nested too deeply")));

  Document lengths;
  for (int number = 3; number < 3000; ++number)
    lengths.add_stream("/Length " + std::to_string(number + 1) + " 0 R", "");
  lengths.add_page({});
  EXPECT_THAT(notices_of(lengths.finish(), 0), ElementsAre(HasSubstr("nested too deeply")));

  const Trip loop(replaced(one_scan(), "/Kids [5 0 R ]", "/Kids [2 0 R ]"));
  EXPECT_TRUE(loop.same_file() && loop.all_coded());
}

}  // namespace
}  // namespace qcodec::pdf
