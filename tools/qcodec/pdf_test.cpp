// The options for PDFs, and `format`.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tools/qcodec/test_shell.h"

namespace qcodec {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

// Of its five pages, two are images that a conversion gives.
class PdfCommands : public ShellTest {
 protected:
  void SetUp() override {
    succeed("qcodec decode '" QCODEC_SOURCE_DIR "/testdata/golden/pdf-pages.pdf.qci' -o a.pdf");
    encoded_ = succeed("qcodec encode a.pdf");
  }

  std::string encoded_;
};

TEST_F(PdfCommands, ReportsCountPagesApartFromImages) {
  EXPECT_THAT(encoded_, HasSubstr("5 pages, 6 images"));
  for (const std::string command :
       {"info a.pdf.qci", "verify a.pdf.qci", "decode -f a.pdf.qci -o b"}) {
    EXPECT_THAT(succeed("qcodec " + command), HasSubstr("5 pages, 6 images"));
    EXPECT_THAT(succeed("qcodec --json " + command),
                HasSubstr(R"("page_count":6,"pdf_page_count":5)"));
  }
}

TEST_F(PdfCommands, EvenAQuietRunSaysWhichPagesAreMissing) {
  const Result result = run("qcodec decode -q a.pdf.qci -o a.tif");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.err, AllOf(HasSubstr("pages 2-3, 5 are missing"), HasSubstr("--pdf-page")));
  EXPECT_EQ(run("qcodec decode -q a.pdf.qci --pdf-page all -o b.tif").err, "");
}

TEST_F(PdfCommands, OutputsAreNamedAfterWhatTheyHold) {
  succeed(
      "qcodec decode a.pdf.qci --pdf-page 4,1-2; qcodec decode a.pdf.qci --pdf-page all --format "
      "tif");
  EXPECT_THAT(succeed("qcodec encode a.pdf-page4,1-2.pdf"), HasSubstr("3 pages"));
  EXPECT_THAT(succeed("qcodec encode a.pdf-pages.tif"), HasSubstr("5 pages"));
}

TEST_F(PdfCommands, FormatChoosesWhatStandardOutputGets) {
  EXPECT_THAT(succeed("qcodec decode - --pdf-page 3 --format PNG <a.pdf.qci"),
              StartsWith("\x89PNG"));
  EXPECT_THAT(succeed("qcodec decode a.pdf.qci --page 1 --format .pbm -o -"),
              StartsWith("P4\n100 200"));
  succeed("qcodec decode a.pdf.qci --format pdf -o - | cmp - a.pdf");
}

TEST_F(PdfCommands, RefusesWhatCannotWork) {
  write("b.pbm", make_pbm(64, 64));
  succeed("qcodec encode b.pbm");
  refuse("qcodec decode a.pdf.qci --pdf-page 6", 1, "the PDF has 5 pages");
  refuse("qcodec decode b.pbm.qci --pdf-page 1", 1, "not a PDF");
  refuse("qcodec decode a.pdf.qci --pdf-page 1 --page 1", 2, "cannot be combined");
  refuse("qcodec decode a.pdf.qci --pdf-page 0", 2, "--pdf-page takes all");
  refuse("qcodec decode a.pdf.qci --pdf-page 1 --dpi 0", 2, "--dpi takes");
  refuse("qcodec decode a.pdf.qci --format doc", 2, "--format takes");
  refuse("qcodec decode a.pdf.qci --format png -o a.tif", 2, "disagree");
}

}  // namespace
}  // namespace qcodec
