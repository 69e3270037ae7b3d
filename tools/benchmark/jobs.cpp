#include "tools/benchmark/jobs.h"

#include <spawn.h>
#include <sys/wait.h>
#include <tiffio.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "codec/error.h"
#include "imageio/os/test_folder.h"
#include "tools/benchmark/stopwatch.h"
#include "tools/common/image_folder.h"

namespace qcodec {

namespace {

using Command = std::vector<std::string>;

bool succeeds(Command command) {
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  pid_t child = 0;
  int status = 0;
  return posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments.data(), environ) == 0 &&
         waitpid(child, &status, 0) == child && status == 0;
}

// The output, which is the last word, is removed first.
void time_command(const Command& command, double& best) {
  std::filesystem::remove(command.back());
  if (!timed(best, [&] { return succeeds(command); })) {
    throw Error(ErrorKind::io, command[0] + " " + command[1] + " failed");
  }
}

// Bilevel pages have one strip, as scanners write them, and gray ones libtiff's usual strips.
void write_pages(std::vector<Raster>& pages, int compression, const std::string& path) {
  const std::unique_ptr<TIFF, void (*)(TIFF*)> file(TIFFOpen(path.c_str(), "w"), TIFFClose);
  TIFF* const tiff = file.get();
  bool written = tiff != nullptr;
  for (auto page = pages.begin(); written && page != pages.end(); ++page) {
    const RasterSpan pels = page->span();
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, pels.width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, pels.height);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, pels.bilevel() ? 1 : 8 * (pels.wide() ? 2 : 1));
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                 pels.bilevel() ? PHOTOMETRIC_MINISWHITE : PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, compression);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP,
                 pels.bilevel() ? pels.height : TIFFDefaultStripSize(tiff, 0));
    for (int y = 0; written && y < pels.height; ++y) {
      written = TIFFWriteScanline(tiff, pels.row(y), y, 0) == 1;
    }
    written = written && TIFFWriteDirectory(tiff) == 1;
  }
  if (!written) throw Error(ErrorKind::io, "libtiff cannot write " + path);
}

// A square of about `pels` pels, filled with copies of a gray page.
Raster repeated(RasterView page, double pels) {
  const int side = static_cast<int>(std::ceil(std::sqrt(pels)));
  Raster square(RasterShape{side, side, page.max_sample});
  const std::size_t row_bytes = square.shape().row_bytes();
  for (int y = 0; y < side; ++y) {
    for (std::size_t x = 0; x < row_bytes; x += page.row_bytes()) {
      std::copy_n(page.row(y % page.height), std::min(page.row_bytes(), row_bytes - x),
                  square.span().row(y) + x);
    }
  }
  return square;
}

struct JobSource {
  const char* title;
  int compression;
  const char* tiffcp_name;
};

JobTable race_on(std::vector<Raster>& pages, const JobSource& kind,
                 const std::vector<JobProgram>& programs, int repeats) {
  const TestFolder folder;
  const std::string source = folder.path("source.tif");
  const std::string coded = folder.path("coded.qci");
  const std::string copy = folder.path("copy.tif");
  write_pages(pages, kind.compression, source);

  JobResult yardstick{std::string("tiffcp -c ") + kind.tiffcp_name};
  std::vector<JobResult> results(programs.size());
  for (int turn = 0; turn < repeats; ++turn) {
    time_command({"tiffcp", "-c", kind.tiffcp_name, source, copy}, yardstick.encode_seconds);
    yardstick.bytes = static_cast<double>(std::filesystem::file_size(copy));
    for (std::size_t place = 0; place < programs.size(); ++place) {
      // What ran before decides how quickly memory is mapped, so each program has each place.
      const std::size_t i = (place + turn) % programs.size();
      const auto& [name, path, threads] = programs[i];
      const std::string option = "--threads=" + std::to_string(threads);
      time_command({path, "encode", "-q", option, source, "-o", coded}, results[i].encode_seconds);
      time_command({path, "decode", "-q", option, coded, "-o", copy}, results[i].decode_seconds);
      if (folder.read("copy.tif") != folder.read("source.tif")) {
        throw_damaged(name + " did not give the TIFF back");
      }
      results[i].program = name;
      results[i].bytes = static_cast<double>(std::filesystem::file_size(coded));
    }
  }
  yardstick.decode_seconds = yardstick.encode_seconds;
  results.insert(results.begin(), yardstick);
  return {kind.title, results};
}

}  // namespace

std::vector<JobTable> race_jobs(const std::vector<JobProgram>& programs,
                                const std::filesystem::path& images, double gray_pels,
                                int repeats) {
  std::vector<Raster> bilevel;
  std::vector<Raster> gray;
  for (NamedRaster& image : load_images(images)) {
    (image.raster.shape().bilevel() ? bilevel : gray).push_back(std::move(image.raster));
  }
  std::vector<JobTable> tables;
  if (!bilevel.empty()) {
    tables.push_back(race_on(bilevel, {"G4", COMPRESSION_CCITTFAX4, "g4"}, programs, repeats));
  }
  if (!gray.empty()) {
    const auto pels = [](const Raster& page) { return page.shape().pels(); };
    gray = {repeated(std::ranges::max_element(gray, {}, pels)->view(), gray_pels)};
    for (const JobSource& kind : {JobSource{"uncompressed", COMPRESSION_NONE, "none"},
                                  JobSource{"LZW", COMPRESSION_LZW, "lzw"}}) {
      tables.push_back(race_on(gray, kind, programs, repeats));
    }
  }
  return tables;
}

}  // namespace qcodec
