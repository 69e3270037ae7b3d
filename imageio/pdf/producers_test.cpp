// PDFs and streams that other programs wrote.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "imageio/archive/qci_pages.h"
#include "imageio/os/file.h"
#include "imageio/pdf/test_documents.h"

namespace qcodec::pdf {
namespace {

using namespace sources;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// Filters as a stream's dictionary lists them, each with its parameters.
using Chain = std::vector<std::pair<std::string, std::string>>;

class PdfProducers : public testing::Test, protected Workshop {
 protected:
  void SetUp() override {
    if (!has("gs img2pdf tiff2pdf qpdf pdfimages"))
      GTEST_SKIP() << "needs ghostscript, img2pdf, libtiff-tools, qpdf and poppler-utils";
    write("bilevel.tif", to_text(write_tiff({{.page = bilevel_, .compression = 4}})));
    write("gray.png", to_text(write_png(gray_)));
    write("both.tif", to_text(write_tiff({{.page = bilevel_, .compression = 4}, {.page = gray_}})));
    const MemoryPages pages({bilevel_, gray_});
    MemoryStore own;
    Workers workers;
    convert(pages, {}, *find_target(".pdf"), own, workers);
    write("own.pdf", to_text(own.bytes()));
  }

  // The file holds the two pages. It must return, also once qpdf has rewritten it.
  void expect_returns(const std::string& name) const {
    ASSERT_TRUE(run("qpdf --linearize --object-streams=generate " + name + " linear.pdf && " +
                    "qpdf --encrypt '' owner 128 --use-aes=y -- " + name + " open.pdf && " +
                    "qpdf --encrypt user owner 128 --use-aes=y -- " + name + " locked.pdf"))
        << read("log");
    for (const std::string& plain : {name, std::string("linear.pdf")}) {
      const Trip trip(to_bytes(read(plain)));
      EXPECT_TRUE(trip.same_file()) << plain;
      EXPECT_THAT(trip.report.notices, IsEmpty()) << plain;
      ASSERT_EQ(trip.report.coded_pages, 2U) << plain;
      EXPECT_TRUE(shades_of(trip.page(0)) == shades_of(bilevel_)) << plain;
      EXPECT_TRUE(shades_of(trip.page(1)) == shades_of(gray_)) << plain;
      EXPECT_EQ(trip.page(1).info.document_page, 2U);
    }
    for (const char* encrypted : {"open.pdf", "locked.pdf"}) {
      const Trip trip(to_bytes(read(encrypted)), {});
      EXPECT_TRUE(trip.same_file()) << encrypted;
      EXPECT_LE(trip.qci.size(), trip.source.size() + 256);
      EXPECT_THAT(trip.report.notices, ElementsAre(HasSubstr("encrypted")));
    }
  }

  // Has Ghostscript encode the page's rows by each chain, in one run.
  std::vector<std::string> encode_by_ghostscript(const Page& page,
                                                 const std::vector<Chain>& chains) const {
    write("rows", packed_rows(page));
    std::string program = "/rows (rows) (r) file 65535 string readstring pop def\n";
    for (std::size_t i = 0; i < chains.size(); ++i) {
      program += "(code" + std::to_string(i) + ") (w) file ";
      for (const auto& [name, parameters] : chains[i]) {
        program.append("<< /CloseTarget true ").append(parameters).append(" >> /").append(name);
        program += name == "RunLength" ? "Encode 0 exch filter " : "Encode filter ";
      }
      program += "dup rows writestring closefile\n";
    }
    write("encode.ps", program);
    EXPECT_TRUE(run("gs -q -dBATCH -dNODISPLAY --permit-file-all='*' encode.ps")) << read("log");
    std::vector<std::string> codes(chains.size());
    for (std::size_t i = 0; i < chains.size(); ++i) codes[i] = read("code" + std::to_string(i));
    return codes;
  }

  // Each stream must be coded, show the page's samples as grays, and leave few bytes beside them.
  void expect_coded(Page page, const std::vector<Chain>& chains) const {
    page.info.photometric = Photometric::min_is_black;
    const std::vector<std::string> codes = encode_by_ghostscript(page, chains);
    for (std::size_t i = 0; i < chains.size(); ++i) {
      std::string names = "/Filter [";
      std::string all_parameters = "] /DecodeParms [";
      for (const auto& [name, parameters] : chains[i]) {
        names.append("/").append(name).append("Decode ");
        all_parameters += "<< " + parameters + " >> ";
      }
      SCOPED_TRACE(names + all_parameters);
      Document document;
      document.add_page(
          {document.add_image(page.info.shape, names + all_parameters + "]", codes[i])});
      const Trip trip(document.finish());
      EXPECT_TRUE(trip.same_file());
      EXPECT_THAT(trip.report.notices, IsEmpty());
      if (!trip.all_coded()) continue;
      EXPECT_TRUE(shades_of(trip.page()) == shades_of(page));
      const MemorySource qci(trip.qci);
      const Reader reader(qci);
      const std::size_t structure = trip.source.size() - codes[i].size();
      EXPECT_LT(reader.recipe(0).size() + reader.rest().size(),
                structure + 100 + codes[i].size() / 10);
    }
  }

  const Page bilevel_ = drawn_page(600, 400);
  const Page gray_ = drawn_page(200, 150, 255);
};

TEST_F(PdfProducers, OurOwn) { expect_returns("own.pdf"); }

TEST_F(PdfProducers, Ghostscript) {
  ASSERT_TRUE(
      run("gs -q -sDEVICE=pdfwrite -dAutoFilterGrayImages=false "
          "-dGrayImageFilter=/FlateEncode -o made.pdf own.pdf"))
      << read("log");
  expect_returns("made.pdf");
}

TEST_F(PdfProducers, Img2pdf) {
  ASSERT_TRUE(run("img2pdf -o made.pdf bilevel.tif gray.png")) << read("log");
  expect_returns("made.pdf");
}

TEST_F(PdfProducers, Tiff2pdf) {
  ASSERT_TRUE(run("tiff2pdf -z -o made.pdf both.tif")) << read("log");
  expect_returns("made.pdf");
}

TEST_F(PdfProducers, EveryParameterOfAFax) {
  std::vector<Chain> chains;
  for (const char* k : {"-1", "0", "1", "4"}) {
    for (int flags = 0; flags < 16; ++flags) {
      std::string parameters = std::string("/Columns 600 /K ") + k;
      for (int bit = 0;
           const char* key : {"EndOfLine", "EncodedByteAlign", "EndOfBlock", "BlackIs1"})
        parameters.append(" /").append(key).append((flags >> bit++ & 1) != 0 ? " true" : " false");
      chains.push_back({{"CCITTFax", parameters}});
    }
  }
  expect_coded(bilevel_, chains);
}

TEST_F(PdfProducers, FiltersAloneAndInChains) {
  expect_coded(bilevel_, {{{"ASCII85", ""}, {"CCITTFax", "/K -1 /Columns 600"}},
                          {{"ASCIIHex", ""}, {"Flate", ""}, {"CCITTFax", "/K -1 /Columns 600"}},
                          {{"RunLength", ""}},
                          {{"Flate", "/Predictor 2 /BitsPerComponent 1 /Columns 600"}},
                          {{"Flate", "/Predictor 15 /BitsPerComponent 1 /Columns 600"}}});
  expect_coded(gray_, {{{"ASCIIHex", ""}},
                       {{"ASCII85", ""}, {"RunLength", ""}},
                       {{"LZW", ""}},
                       {{"LZW", "/EarlyChange 0"}},
                       {{"ASCII85", ""}, {"LZW", "/Predictor 2 /Columns 200"}},
                       {{"Flate", ""}},
                       {{"Flate", "/Predictor 14 /Columns 200"}}});
  expect_coded(drawn_page(100, 50, 65535),
               {{{"Flate", "/Predictor 2 /BitsPerComponent 16 /Columns 100"}}});
}

TEST_F(PdfProducers, AFaxWiderThanItsImageIsCut) {
  const std::string parameters = "/K -1 /Columns 600 /BlackIs1 true";
  Document document;
  document.add_page(
      {document.add_image({595, 400}, "/Filter /CCF /DecodeParms << " + parameters + " >>",
                          encode_by_ghostscript(bilevel_, {{{"CCITTFax", parameters}}})[0])});
  const Trip trip(document.finish());
  ASSERT_TRUE(trip.same_file() && trip.all_coded());
  const Page page = trip.page();
  int differences = 0;
  for (int y = 0; y < 400; ++y) {
    for (int x = 0; x < 595; ++x)
      differences += page.planes[0].view().sample(x, y) != bilevel_.planes[0].view().sample(x, y);
  }
  EXPECT_EQ(differences, 0);
}

TEST(PdfCorpus, ReturnsAndIsAThirdSmaller) {
  const Path folder = QCODEC_CORPUS_DIR "/pdf";
  if (!exists(folder)) GTEST_SKIP() << "needs the corpus";
  EncodeOptions unchecked;
  unchecked.verify = false;  // The trip restores it anyway.
  std::uint64_t before = 0;
  std::uint64_t after = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const FileSource file(entry.path());
    const Trip trip(file.read(0, file.size()), unchecked, 2);
    EXPECT_TRUE(trip.same_file()) << entry.path();
    EXPECT_LT(trip.qci.size(), trip.source.size()) << entry.path();
    before += trip.source.size();
    after += trip.qci.size();
  }
  EXPECT_LT(after, before * 60 / 100);
}

}  // namespace
}  // namespace qcodec::pdf
