#pragma once

// PDFs for the tests, written by hand, and other people's programs to make and judge them.

#include <string>
#include <vector>

#include "imageio/os/test_folder.h"
#include "imageio/test_sources.h"

namespace qcodec::sources {

std::string to_text(ByteView bytes);

// The page's rows, as a PDF image has them under its filters.
std::string packed_rows(const Page& page);

class Document {
 public:
  // Each returns a reference, such as "3 0 R".
  std::string add(const std::string& object);
  std::string add_stream(const std::string& entries, const std::string& data);
  std::string add_image(const RasterShape& shape, const std::string& entries,
                        const std::string& data);
  std::string add_gray(const Page& page, const std::string& entries = "");

  // The content calls the XObjects /X0, /X1 and so on. By default it draws each over 2 by 1 inches.
  void add_page(const std::vector<std::string>& xobjects, std::string content = "",
                const std::string& entries = "", const std::string& resources = "");

  // For content that is a stream already.
  void add_page_of(const std::string& contents, const std::string& entries = "");

  Bytes finish();

 private:
  std::vector<std::string> objects_{"<< /Type /Catalog /Pages 2 0 R >>", ""};
  std::vector<std::string> pages_;
};

// A folder in which programs run.
class Workshop : public TestFolder {
 public:
  // Returns whether it succeeded. What it prints goes to the file "log".
  bool run(const std::string& command) const;

  bool has(const std::string& programs) const;

  // What Poppler extracts, in order.
  std::vector<Page> images_of(const Bytes& pdf) const;
};

// The shade of each pel, from 0 (black) to 255.
Bytes shades_of(const Page& page);

}  // namespace qcodec::sources
