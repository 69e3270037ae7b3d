// The least program that restores: it links the restoring library alone.

#include <fstream>
#include <iostream>
#include <iterator>

#include "imageio/restore/restore.h"

namespace {

void restore_file(const char* input_name, const char* output_name) {
  std::ifstream input(input_name, std::ios::binary);
  if (!input) throw qcodec::Error(qcodec::ErrorKind::io, "cannot open it");
  const qcodec::Bytes bytes{std::istreambuf_iterator<char>(input), {}};
  const qcodec::MemorySource file(bytes);
  qcodec::MemoryStore source;
  qcodec::Workers one_thread;
  qcodec::restore(qcodec::Reader(file), source, one_thread);

  std::ofstream output(output_name, std::ios::binary);
  output.write(reinterpret_cast<const char*>(source.bytes().data()),
               static_cast<std::streamsize>(source.size()));
  if (!output.flush()) throw qcodec::Error(qcodec::ErrorKind::io, "cannot write its source");
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3 || argc % 2 == 0) {
    std::cerr << "usage: qcodec-restore FILE.qci SOURCE [FILE.qci SOURCE]...\n";
    return 2;
  }
  int status = 0;
  for (int i = 1; i < argc; i += 2) {
    try {
      restore_file(argv[i], argv[i + 1]);
    } catch (const std::exception& error) {
      std::cerr << "qcodec-restore: " << argv[i] << ": " << error.what() << "\n";
      status = 1;
    }
  }
  return status;
}
