#include <gmock/gmock.h>

#include <functional>

#include "container/index.h"
#include "container/section.h"
#include "container/test_files.h"
#include "models/raster/operations.h"
#include "models/test_pages.h"

namespace qcodec {
namespace {

using namespace test;
using testing::HasSubstr;

std::vector<Page> small_pages() {
  return {page_with(ink_page(60, 30, 1)), page_with(shaded_page({12, 9, 255}, 2))};
}

std::string complaint_of_checking(ByteView file) {
  const MemorySource source(file);
  return complaint_of([&] { Reader(source).check_sections(); });
}

// A sound file of one small page, whose sections `edit` has changed.
Bytes edited_file(const std::function<void(std::vector<Bytes>&)>& edit) {
  Workers workers;
  CodedPage page = encode_page(0, small_pages()[0], {}, {}, workers);
  edit(page.sections);
  MemoryStore file;
  Writer writer(file);
  writer.add_page(page);
  writer.finish({}, workers);
  return file.take();
}

// Sets a byte of a section's payload, and mends its checksum.
void set_byte(Bytes& section, std::size_t position, std::uint8_t value) {
  const Section place = *parse_section_header(section, 0, section.size());
  Bytes payload = read_payload(MemorySource(section), place);
  payload.at(position) = value;
  section = make_section(place.type, payload);
}

TEST(Damage, EveryFlipAndTruncationIsCaughtWithoutDecoding) {
  Bytes file = qci_of(small_pages());
  ASSERT_EQ(complaint_of_checking(file), "");
  for (std::size_t bit = 0; bit < 8 * file.size(); ++bit) {
    file[bit / 8] ^= 1 << bit % 8;
    ASSERT_NE(complaint_of_checking(file), "") << bit;
    file[bit / 8] ^= 1 << bit % 8;
  }
  for (std::size_t size = 0; size < file.size(); ++size) {
    ASSERT_NE(complaint_of_checking(ByteView(file).first(size)), "") << size;
  }
  file.push_back(0);
  EXPECT_NE(complaint_of_checking(file), "");
}

TEST(Damage, AStoredQciCannotPassForTheFileAroundIt) {
  const Bytes inner = qci_of(small_pages());
  Workers workers;
  MemoryStore file;
  Writer writer(file);
  writer.add_stored_source(MemorySource(inner));
  writer.finish({1, Promise::same_file}, workers);
  EXPECT_LT(file.size(), inner.size() + 100);
  EXPECT_EQ(Reader(file).stored_source()->read(0, inner.size()), inner);
  for (std::size_t size = 0; size < file.size(); ++size) {
    ASSERT_NE(complaint_of_checking(ByteView(file.bytes()).first(size)), "") << size;
  }
}

TEST(Damage, WrongPelsBehindASoundSectionAreCaught) {
  constexpr std::size_t kPelChecksum = 4;
  const Bytes file = edited_file([](auto& sections) { set_byte(sections[1], kPelChecksum, 0); });
  EXPECT_EQ(complaint_of([&] { pages_in(file); }), "page 1: the decoded pels fail their checksum");
}

TEST(Damage, WhatIsUnknownIsNamedUnlessItIsOptional) {
  const auto with_section = [](char type) {
    return edited_file([=](auto& sections) {
      sections.insert(sections.begin() + 1, make_section(SectionType(type), Bytes{1, 2}));
    });
  };
  EXPECT_TRUE(pages_in(with_section('z')).at(0) == small_pages()[0]);
  EXPECT_THAT(complaint_of([&] { pages_in(with_section('Z')); }), HasSubstr("section type Z"));

  constexpr std::size_t kModel = 9;
  Bytes file = edited_file([](auto& sections) { set_byte(sections[0], kModel, 77); });
  EXPECT_THAT(complaint_of([&] { pages_in(file); }), HasSubstr("model 77 needs a newer"));
  file = edited_file([](auto& sections) { set_byte(sections[0], kModel + 1, 66); });
  EXPECT_THAT(complaint_of([&] { pages_in(file); }), HasSubstr("coder 66 needs a newer"));
  file[kSignature.size()] = 9;
  EXPECT_THAT(complaint_of([&] { pages_in(file); }), HasSubstr("format version 9"));
}

TEST(Damage, NothingMayFollowAZstandardFrame) {
  const Bytes bytes(100'000);
  Bytes packed = pack_bytes(bytes);
  ASSERT_TRUE(unpack_bytes(packed, bytes.size()) == bytes);
  append(packed, Bytes{0x50, 0x2A, 0x4D, 0x18, 1, 0, 0, 0, 7});  // A frame that libzstd would skip.
  EXPECT_EQ(complaint_of([&] { unpack_bytes(packed, bytes.size()); }),
            "a Zstandard frame is broken");
}

TEST(Damage, OnePageDecodesThoughAnotherIsRuined) {
  Bytes file = qci_of(small_pages());
  std::fill_n(&file[kFirstSectionOffset], 40, 0);
  const MemorySource source(file);
  Workers workers;
  EXPECT_TRUE(Reader(source).decode_page(1, workers) == small_pages()[1]);
}

}  // namespace
}  // namespace qcodec
