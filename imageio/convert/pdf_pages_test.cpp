// Converting a .qci that was made from a PDF.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>

#include "imageio/base/upright.h"
#include "imageio/convert/pdf_conversion.h"
#include "imageio/convert/pdftoppm.h"
#include "imageio/convert/qci_file.h"
#include "imageio/pdf/test_documents.h"

namespace qcodec {
namespace {

using namespace sources;
using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const std::string kFill = "144 0 0 72 0 0 cm /X0 Do ";
const std::string kText = "BT /F 20 Tf 10 10 Td (Ballot) Tj ET ";
const std::string kFont = "/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>";
const PdfSelection kAllPages = {PdfSelection::Unit::pages};

struct Converted : PdfConversion {
  Bytes file;
  std::vector<Page> pages{};
};

Converted converted(const Bytes& qci, const PdfSelection& selection = {},
                    const char* format = ".pnm", unsigned threads = 1) {
  const MemorySource source(qci);
  MemoryStore output;
  Workers workers(threads);
  const Target& target = *find_target(format);
  Converted result{convert_pdf(QciFile(source, {}).pdf(), selection, target, output, workers),
                   output.take()};
  if (target.format == Format::pdf) return result;
  const MemorySource written(result.file);
  const auto pages = open_image(written);
  for (std::size_t i = 0; i < pages->page_count(); ++i)
    result.pages.push_back(pages->page(i, workers));
  return result;
}

std::vector<int> widths_of(const Converted& result) {
  std::vector<int> widths;
  widths.reserve(result.pages.size());
  for (const Page& page : result.pages) widths.push_back(page.info.shape.width);
  return widths;
}

EncodeOptions pels_only() {
  EncodeOptions options;
  options.pels_only = true;
  return options;
}

Bytes one_page(const std::string& content, const std::string& image = "",
               const std::string& page = "", const std::string& resources = "") {
  Document document;
  document.add_page({document.add_gray(drawn_page(200, 100), image)}, content, page,
                    resources + kFont);
  return document.finish();
}

class PdfConversions : public testing::Test, protected Workshop {
 protected:
  void SetUp() override {
    if (!has("pdftoppm pdftotext mutool qpdf"))
      GTEST_SKIP() << "needs poppler-utils, mupdf-tools and qpdf";
  }

  Page drawn_by_mupdf(const Bytes& pdf, int dpi) const {
    write("judged.pdf", to_text(pdf));
    EXPECT_TRUE(run("mutool draw -q -r " + std::to_string(dpi) + " -o judged.pgm judged.pdf 1"))
        << read("log");
    const Bytes file = to_bytes(read("judged.pgm"));
    const MemorySource source(file);
    Workers workers;
    return open_image(source)->page(0, workers);
  }
};

TEST_F(PdfConversions, ShowEveryTurnAndMirrorAsMupdfDoes) {
  for (const int max_sample : {1, 255}) {
    const Page scan = noise_page(144, 72, max_sample);
    for (const char* matrix : {"144 0 0 72 0 0", "-144 0 0 72 144 0", "144 0 0 -72 0 72"}) {
      for (const char* degrees : {"0", "90", "180", "-90"}) {
        SCOPED_TRACE(std::string(matrix) + " by " + degrees);
        Document document;
        document.add_page({document.add_gray(scan)}, std::string(matrix) + " cm /X0 Do",
                          std::string("/Rotate ") + degrees);
        const Bytes pdf = document.finish();
        const Bytes expected = shades_of(drawn_by_mupdf(pdf, 72));
        const Bytes qci = Trip(pdf).qci;
        const Bytes kept = Trip(pdf, pels_only()).qci;
        for (const Converted& result :
             {converted(qci), converted(qci, kAllPages), converted(kept)}) {
          EXPECT_TRUE(shades_of(result.pages.at(0)) == expected);
          EXPECT_THAT(result.warnings, IsEmpty());
        }
      }
    }
  }
}

TEST(PdfImages, TurningSwapsTheResolutionsAndMovesDeepSamples) {
  Page page = noise_page(3, 2, 65535);
  page.info.orientation = 6;
  page.info.resolution = {{204}, {98}, ResolutionUnit::inch};
  const int bottom_left = page.planes[0].view().sample(0, 1);
  turn_upright(page);
  EXPECT_EQ(page.info.shape, (RasterShape{2, 3, 65535}));
  EXPECT_EQ(page.info.resolution->x.numerator, 98U);
  EXPECT_EQ(page.planes[0].view().sample(0, 0), bottom_left);
}

// Its PDF has five pages: a scan turned by 90 degrees, a colour scan, an inline scan, a scan with a
// thumbnail, and the first scan again. The scan of a deleted page comes last.
TEST(PdfImages, KeepRelease2sNumbersAndGetTheirOrientationInItsFilesToo) {
  const FileSource golden(QCODEC_SOURCE_DIR "/testdata/golden/pdf-pages.pdf.qci");
  const Bytes old_file = golden.read(0, golden.size());
  MemoryStore pdf;
  Workers workers;
  QciFile(golden, {}).restore(pdf, workers);
  const Trip trip(pdf.take());
  EXPECT_EQ(trip.report.coded_pages, 6U);

  for (const Bytes& qci : {old_file, trip.qci}) {
    EXPECT_THAT(widths_of(converted(qci, {.list = page_run(0, 4)})),
                ElementsAre(100, 203, 20, 204));
    const Converted usual = converted(qci);
    EXPECT_THAT(widths_of(usual), ElementsAre(100, 203));
    EXPECT_THAT(usual.notices, Contains(HasSubstr("pages 3-4 are left out")));
    EXPECT_THAT(usual.warnings,
                ElementsAre(AllOf(HasSubstr("pages 2-3, 5 are missing"), HasSubstr("`pdf_page`"))));
    EXPECT_THAT(widths_of(converted(qci, kAllPages)), ElementsAre(100, 41, 202, 203, 200));

    const MemorySource source(qci);
    const Description description = QciFile(source, {}).describe_fully(workers);
    EXPECT_EQ(description.document_pages, 5U);
    EXPECT_EQ(description.pages[0].info.orientation, 6);
  }
  EXPECT_THAT(widths_of(converted(trip.qci, {.list = {4, 5}})), ElementsAre(41, 202));
}

TEST(PdfImages, AWarningNamesThePagesThatAreInPieces) {
  Document document;
  const auto scan = [&](const std::string& entries = "") {
    return document.add_gray(drawn_page(200, 100), entries);
  };
  document.add_page({scan()}, "100 1 -1 50 20 10 cm /X0 Do");
  document.add_page({scan(), scan()});
  document.add_page({scan()}, kFill + kText);
  document.add_page({scan("/SMask " + scan())});
  document.add_page({}, kText);
  const Converted result = converted(Trip(document.finish()).qci);
  EXPECT_EQ(result.page_count, 6U);
  EXPECT_THAT(
      result.warnings,
      ElementsAre(HasSubstr("5 pages: PDF page 5 is missing; PDF pages 2-4 are in pieces")));
}

TEST(PdfImages, ThoseOfPatternsAndAnnotationsAreShown) {
  Document document;
  const auto holder = [&](int width, const std::string& entries) {
    return document.add_stream(entries + " /BBox [0 0 1 1] /Resources << /XObject << /I " +
                                   document.add_gray(drawn_page(width, 50)) + " >> >>",
                               "/I Do");
  };
  const std::string pattern = holder(101, "/PatternType 1");
  const std::string stamp = holder(102, "/Subtype /Form");
  holder(103, "/Subtype /Form");
  document.add_page({}, "0 0 1 1 re f /Pattern cs /P scn 0 0 9 9 re f",
                    "/Annots [<< /Subtype /Stamp /Rect [0 0 9 9] /AP << /N " + stamp + " >> >>]",
                    "/Pattern << /P " + pattern + " >>");
  EXPECT_THAT(widths_of(converted(Trip(document.finish()).qci)), ElementsAre(101, 102));
}

TEST(PdfImages, AMaskThatHidesNothingDoesNotStandForItsImage) {
  Document document;
  const Page scan = noise_page(120, 30, 255);
  const std::string mask = document.add_image({40, 30, 255}, "", std::string(1200, '\xFF'));
  document.add_page({document.add_image({40, 30, 255}, "/ColorSpace /DeviceRGB /SMask " + mask,
                                        packed_rows(scan))});
  const Converted result = converted(Trip(document.finish()).qci);
  EXPECT_THAT(result.notices, Contains(kPagesForImages));
  EXPECT_THAT(to_text(result.file), testing::EndsWith(packed_rows(scan)));
}

TEST(PdfImages, ABrokenOneGivesItsTrueCauseAndAdviceThatWorks) {
  Document document;
  document.add_page(
      {document.add_image({64, 64}, "/Filter /JBIG2Decode", "\x97JB2\r\n\x1A\n and so on")});
  const Bytes qci = Trip(document.finish()).qci;
  const auto tells = AllOf(HasSubstr("has a file header"), HasSubstr(" .pdf"));
  EXPECT_THAT(error_of([&] { converted(qci, {.list = {0}}, ".pdf"); }), tells);
  EXPECT_THAT(error_of([&] { converted(qci, kAllPages); }), tells);
  EXPECT_THAT(to_text(converted(qci, kAllPages, ".pdf").file), HasSubstr("and so on"));
}

TEST(PdfPelsOnly, RefusesAPageThatIsNotOnePlainImage) {
  const auto refuses = [](const Bytes& pdf, const char* reason) {
    EXPECT_THAT(encoding_error(pdf, pels_only()), HasSubstr(reason)) << to_text(pdf).substr(2600);
  };
  const auto with_state = [](const std::string& entries) {
    return one_page("/G gs " + kFill, "", "", "/ExtGState << /G << " + entries + " >> >>");
  };
  refuses(one_page(kText), "has no image");
  for (const std::string& marks : {kText, std::string("0 0 1 1 re f"), std::string("/S sh")})
    refuses(one_page(kFill + marks), "more than an image");
  refuses(one_page(kText + kFill, "/ImageMask true"), "more than an image");
  refuses(one_page("/OC /L BDC " + kFill + "EMC"), "more than an image");
  refuses(one_page(kFill, "", "/Annots [<< /Subtype /Text /Rect [0 0 9 9] >>]"),
          "more than an image");
  refuses(one_page(kFill + "/X0 Do"), "several images");
  refuses(one_page(kFill + "/Lost Do"), "cannot be wholly read");
  for (const Bytes& pdf :
       {one_page("100 0 0 72 0 0 cm /X0 Do"), one_page("144 1 0 72 0 0 cm /X0 Do"),
        one_page(kFill, "", "/CropBox [0 0 100 72]"), one_page("0 0 100 72 re W n " + kFill),
        one_page("0 0 m 144 0 l 144 72 l W n " + kFill),
        one_page("1 0 0 rg " + kFill, "/ImageMask true"), one_page(kFill, "/Mask [0 0]"),
        with_state("/ca 0.5"), with_state("/BM /Difference")}) {
    refuses(pdf, "not simply filled");
  }
  for (const char* entries : {"/Decode [0.2 0.6]", "/ColorSpace [/CalGray << /Gamma 2.2 >>]",
                              "/ColorSpace [/Separation /Red /DeviceRGB null]"}) {
    Document document;
    document.add_page({document.add_gray(noise_page(20, 10, 65535), entries)});
    refuses(document.finish(), "changes the shades");
  }

  Document repeated;
  const std::string scan = repeated.add_gray(drawn_page(200, 100));
  repeated.add_page({scan});
  repeated.add_page({scan});
  refuses(repeated.finish(), "PDF page 2 repeats");
  std::string shorter = to_text(one_page(kFill));
  refuses(to_bytes(shorter.replace(shorter.find("/Count 1"), 8, "/Count 2")), "cannot be found");
}

TEST(PdfPelsOnly, TakesPlainPagesAndNamesWhatItGivesUp) {
  const auto losses = [](const Bytes& pdf) { return Trip(pdf, pels_only()).report.warnings; };
  EXPECT_THAT(losses(one_page("0 0 144 72 re W n 1 g 144.9 0 0 72 -.4 0 cm /X0 Do")), IsEmpty());
  EXPECT_THAT(losses(one_page("q 1 g Q " + kFill, "/ImageMask true")), IsEmpty());
  EXPECT_THAT(losses(one_page(kFill + "3 Tr " + kText)), ElementsAre(HasSubstr("OCR")));
  EXPECT_THAT(losses(one_page(kText + kFill)), ElementsAre(HasSubstr("OCR")));
  EXPECT_THAT(losses(one_page(kFill, "", "/Annots [<< /Subtype /Link /Rect [0 0 9 9] >>]")),
              ElementsAre(HasSubstr("links")));

  Document document;
  document.add_gray(drawn_page(200, 100));
  document.add_page({document.add_gray(drawn_page(100, 100))});
  const Trip trip(document.finish(), pels_only());
  EXPECT_THAT(trip.report.warnings, ElementsAre(HasSubstr("1 image that no page shows")));
  EXPECT_THAT(widths_of(converted(trip.qci, kAllPages)), ElementsAre(100));
}

TEST_F(PdfConversions, APageThatIsNotPlainIsDrawnAtItsScansResolution) {
  const Bytes pdf =
      one_page("q " + kFill + "Q 0 0 72 72 re f", "", "/Rotate 90 /CropBox [0 0 108 72]");
  const Bytes qci = Trip(pdf).qci;
  const Converted result = converted(qci, kAllPages, ".tif");
  EXPECT_THAT(result.notices, ElementsAre(HasSubstr("drawn by pdftoppm at 100 dpi")));
  const Page& page = result.pages.at(0);
  EXPECT_EQ(page.info.resolution->x.numerator, 100U);
  const Bytes shades = shades_of(page);
  const Bytes expected = shades_of(drawn_by_mupdf(pdf, 100));
  ASSERT_EQ(shades.size(), expected.size());
  double difference = 0;
  for (std::size_t i = 0; i < shades.size(); ++i) difference += std::abs(shades[i] - expected[i]);
  EXPECT_LT(difference / shades.size(), 8);

  EXPECT_THAT(widths_of(converted(qci, {PdfSelection::Unit::pages, {}, 36}, ".pbm")),
              ElementsAre(36));
  const Bytes doubled = Trip(one_page(kText, "", "/UserUnit 2")).qci;
  EXPECT_THAT(widths_of(converted(doubled)), ElementsAre(800));
}

TEST_F(PdfConversions, AnEncryptedScanGivesItsOwnPelsUnlessItNeedsAPassword) {
  write("plain.pdf", to_text(one_page(kFill)));
  ASSERT_TRUE(
      run("qpdf --encrypt '' owner 128 --use-aes=y -- plain.pdf open.pdf && "
          "qpdf --encrypt user owner 128 --use-aes=y -- plain.pdf locked.pdf"));
  const Trip open(to_bytes(read("open.pdf")), {});
  EXPECT_EQ(open.report.document_pages, 1U);
  EXPECT_TRUE(shades_of(converted(open.qci).pages.at(0)) ==
              shades_of(converted(Trip(one_page(kFill)).qci).pages.at(0)));
  EXPECT_THAT(to_text(converted(open.qci, kAllPages, ".pdf").file), HasSubstr("/Encrypt"));
  EXPECT_THAT(error_of([&] { converted(Trip(to_bytes(read("locked.pdf")), {}).qci); }),
              HasSubstr("password"));
}

TEST_F(PdfConversions, AJpegGivesItsOwnPelsUprightAndAsThePdfReadsThem) {
  if (!run("gs -q -sDEVICE=jpeggray -g144x72 -o scan.jpg -c '.5 setgray 9 9 50 30 rectfill "
           "showpage'"))
    GTEST_SKIP() << "needs ghostscript";
  for (const std::string entries : {"", "/Decode [1 0]"}) {
    Document document;
    document.add_page(
        {document.add_image({144, 72, 255}, entries + " /Filter /DCTDecode", read("scan.jpg"))},
        kFill, "/Rotate 270");
    const Bytes pdf = document.finish();
    const Converted result = converted(Trip(pdf).qci, kAllPages);
    EXPECT_TRUE(shades_of(result.pages.at(0)) == shades_of(drawn_by_mupdf(pdf, 72))) << entries;
    EXPECT_EQ(result.notices.size(), entries.empty() ? 0U : 1U);
  }
}

TEST_F(PdfConversions, APageTakenOutKeepsItsWordsAndNoOtherPagesScan) {
  Document document;
  const Page secret = noise_page(64, 64, 255);
  const std::vector<std::string> shared = {document.add_gray(drawn_page(200, 100)),
                                           document.add_gray(secret)};
  document.add_page(shared, "144 0 0 72 0 0 cm /X1 Do");
  document.add_page(shared, "q " + kFill + "Q 3 Tr " + kText, "", kFont);
  const Converted result =
      converted(Trip(document.finish()).qci, {PdfSelection::Unit::pages, {1, 1}}, ".pdf");
  write("out.pdf", to_text(result.file));
  ASSERT_TRUE(run("qpdf --check out.pdf && pdftotext out.pdf")) << read("log");
  EXPECT_THAT(read("out.txt"), testing::MatchesRegex("Ballot[\n\f]+Ballot[\n\f]+"));
  EXPECT_THAT(to_text(result.file), Not(HasSubstr(packed_rows(secret))));
}

TEST_F(PdfConversions, ThreadsShareOneRestoredPdf) {
  Document document;
  for (const std::string& content : {kFill, kFill + "0 0 .1 .1 re f", kFill + "/X0 Do", kFill})
    document.add_page({document.add_gray(drawn_page(40, 20))}, content);
  const Bytes qci = Trip(document.finish()).qci;
  EXPECT_EQ(converted(qci, kAllPages, ".pnm", 4).file, converted(qci, kAllPages).file);
}

TEST(PdfPages, APageThatTheTreeNamesTwiceCountsTwice) {
  std::string pdf = to_text(one_page(kFill));
  pdf.replace(pdf.find("/Type /Pages /Count 1 /Kids ["), 29, "/Count 2        /Kids [5 0 R ");
  const Trip trip(to_bytes(pdf));
  EXPECT_EQ(trip.report.document_pages, 2U);
  EXPECT_THAT(widths_of(converted(trip.qci, kAllPages)), ElementsAre(200, 200));
  EXPECT_THAT(converted(trip.qci).warnings, ElementsAre(HasSubstr("page 2 is missing")));
}

// Stands a script in for the program.
class FakePdftoppm : public testing::Test, protected TestFolder {
 protected:
  void SetUp() override { setenv("PATH", path().c_str(), 1); }
  void TearDown() override { setenv("PATH", usual_path_.c_str(), 1); }

  Drawing draw(const std::string& script,
               std::chrono::milliseconds limit = std::chrono::minutes(1)) const {
    if (!script.empty()) {
      write("pdftoppm", "#!/bin/sh\nPATH='" + usual_path_ + "'\n" + script);
      std::filesystem::permissions(path("pdftoppm"), std::filesystem::perms::owner_all);
    }
    ScratchFile file;
    file.write(to_bytes("P5 2 1 255 ab"));
    return draw_with_pdftoppm({file.descriptor(), 0, 72, 2, Tones::colour, limit},
                              {.max_page_bytes = 1 << 20});
  }

  std::string failure_of(const std::string& script) const {
    return error_of([&] { draw(script); });
  }

 private:
  const std::string usual_path_ = std::getenv("PATH");
};

TEST_F(FakePdftoppm, EveryWayOfFailingIsTold) {
  EXPECT_THAT(failure_of(""), HasSubstr("not installed"));
  EXPECT_THAT(failure_of("cat; echo no luck >&2; exit 3"), HasSubstr("exit status 3 (no luck)"));
  EXPECT_THAT(failure_of("kill -TERM $$"), HasSubstr("signal 15"));
  for (const char* script : {"true", "echo nonsense", "printf 'P5 9 9 255 cut off early'"})
    EXPECT_THAT(failure_of(script), HasSubstr("no whole image"));
  EXPECT_THAT(failure_of("exec yes"), HasSubstr("max_memory"));
  for (const char* script : {"exec sleep 600", "exec sleep 600 >&- 2>&-"}) {
    EXPECT_THAT(error_of([&] { draw(script, std::chrono::milliseconds(50)); }),
                HasSubstr("did not finish"));
  }
}

TEST_F(FakePdftoppm, AnErrorThatItGoesOnAfterIsPassedOn) {
  const Drawing drawing = draw("cat; printf 'Syntax Warning: a\\nSyntax Error: b\\n' >&2");
  EXPECT_EQ(drawing.complaint, "Syntax Error: b");
  EXPECT_EQ(shades_of(drawing.page), to_bytes("ab"));
}

}  // namespace
}  // namespace qcodec
