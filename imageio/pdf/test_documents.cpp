#include "imageio/pdf/test_documents.h"

#include "imageio/base/samples.h"

namespace qcodec::sources {

std::string to_text(ByteView bytes) { return {bytes.begin(), bytes.end()}; }

std::string packed_rows(const Page& page) {
  const RasterShape& shape = page.info.shape;
  const SampleLayout layout{shape.depth()};
  const std::size_t row_bytes = layout.row_bytes(shape.width);
  Bytes rows(row_bytes * shape.height);
  for (int y = 0; y < shape.height; ++y)
    pack_row(page, layout, {0, y, shape.width}, &rows[row_bytes * y]);
  return to_text(rows);
}

std::string Document::add(const std::string& object) {
  objects_.push_back(object);
  return std::to_string(objects_.size()) + " 0 R";
}

std::string Document::add_stream(const std::string& entries, const std::string& data) {
  const bool has_length = entries.find("/Length") != std::string::npos;
  const std::string length = has_length ? "" : " /Length " + std::to_string(data.size());
  return add("<< " + entries + length + " >>\nstream\n" + data + "\nendstream");
}

std::string Document::add_image(const RasterShape& shape, const std::string& entries,
                                const std::string& data) {
  const bool has_space = entries.find("/ColorSpace") != std::string::npos ||
                         entries.find("/ImageMask") != std::string::npos;
  return add_stream("/Subtype /Image /Width " + std::to_string(shape.width) + " /Height " +
                        std::to_string(shape.height) + " /BitsPerComponent " +
                        std::to_string(shape.depth()) +
                        (has_space ? " " : " /ColorSpace /DeviceGray ") + entries,
                    data);
}

std::string Document::add_gray(const Page& page, const std::string& entries) {
  return add_image(page.info.shape, entries, packed_rows(page));
}

void Document::add_page(const std::vector<std::string>& xobjects, std::string content,
                        const std::string& entries, const std::string& resources) {
  const bool draws_each = content.empty();
  std::string names;
  for (std::size_t i = 0; i < xobjects.size(); ++i) {
    const std::string name = std::string("/X").append(std::to_string(i));
    names += name + ' ' + xobjects[i] + ' ';
    if (draws_each) content += "q 144 0 0 72 0 0 cm " + name + " Do Q\n";
  }
  add_page_of(add_stream("", content),
              entries + " /Resources << /XObject << " + names + ">> " + resources + " >>");
}

void Document::add_page_of(const std::string& contents, const std::string& entries) {
  pages_.push_back(add("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 144 72] /Contents " + contents +
                       ' ' + entries + " >>"));
}

Bytes Document::finish() {
  objects_[1] = "<< /Type /Pages /Count " + std::to_string(pages_.size()) + " /Kids [";
  for (const std::string& page : pages_) objects_[1] += page + ' ';
  objects_[1] += "] >>";

  const std::string count = std::to_string(objects_.size() + 1);
  std::string file = "%PDF-1.5\n";
  std::string table = "xref\n0 " + count + "\n0000000000 65535 f \n";
  for (std::size_t i = 0; i < objects_.size(); ++i) {
    const std::string offset = std::to_string(file.size());
    table += std::string(10 - offset.size(), '0') + offset + " 00000 n \n";
    file += std::to_string(i + 1) + " 0 obj\n" + objects_[i] + "\nendobj\n";
  }
  return to_bytes(file + table + "trailer\n<< /Size " + count + " /Root 1 0 R >>\nstartxref\n" +
                  std::to_string(file.size()) + "\n%%EOF\n");
}

bool Workshop::run(const std::string& command) const {
  return std::system(("cd '" + path() + "' && (" + command + ") >log 2>&1").c_str()) == 0;
}

bool Workshop::has(const std::string& programs) const {
  return run("for program in " + programs + "; do command -v $program || exit 1; done");
}

std::vector<Page> Workshop::images_of(const Bytes& pdf) const {
  write("judged.pdf", to_text(pdf));
  if (!run("rm -rf images && mkdir images && pdfimages judged.pdf images/i"))
    throw std::runtime_error(read("log"));
  std::vector<Page> pages;
  Workers workers;
  for (const std::string& name : names("images")) {
    const Bytes file = to_bytes(read("images/" + name));
    const MemorySource source(file);
    pages.push_back(open_image(source)->page(0, workers));
  }
  return pages;
}

Bytes shades_of(const Page& page) {
  const PageInfo& info = page.info;
  Bytes shades;
  for (int y = 0; y < info.shape.height; ++y) {
    for (int x = 0; x < info.shape.width; ++x) {
      const int sample = page.planes[0].view().sample(x, y);
      const int shade = info.photometric == Photometric::palette
                            ? info.palette[sample][0] >> 8
                            : sample * 255 / info.shape.max_sample;
      shades.push_back(info.photometric == Photometric::min_is_white ? 255 - shade : shade);
    }
  }
  return shades;
}

}  // namespace qcodec::sources
