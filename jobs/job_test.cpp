// The parts of a job that can be tried alone. tools/qcodec tests whole jobs.

#include "jobs/job.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>

#include "imageio/base/printable.h"
#include "imageio/os/test_folder.h"
#include "imageio/test_sources.h"
#include "jobs/option_values.h"
#include "jobs/progress_bar.h"

namespace qcodec {
namespace {

using testing::ElementsAre;
using testing::EndsWith;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

ByteView bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

class OutputFileTest : public testing::TestWithParam<OutputFile::Draft> {
 protected:
  OutputFile open() const { return OutputFile(folder_.path("out"), {}, GetParam()); }

  TestFolder folder_;
};

INSTANTIATE_TEST_SUITE_P(Drafts, OutputFileTest,
                         testing::Values(OutputFile::Draft::nameless_if_possible,
                                         OutputFile::Draft::named));

TEST_P(OutputFileTest, BehavesLikeMemory) {
  std::mt19937 random(1);
  OutputFile file = open();
  MemoryStore expected;
  for (int step = 0; step < 60; ++step) {
    const Bytes piece(random() % (step % 10 == 0 ? 400'000 : 60'000), step);
    const bool overwrite = step % 7 == 0 && expected.size() > piece.size();
    const std::uint64_t offset = overwrite ? random() % (expected.size() - piece.size()) : 0;
    for (ByteStore* store : std::initializer_list<ByteStore*>{&file, &expected}) {
      if (step == 30) store->clear();
      overwrite ? store->write_at(offset, piece) : store->write(piece);
    }
    ASSERT_EQ(file.size(), expected.size());
    const std::uint64_t tail = std::min<std::uint64_t>(file.size(), 300'000);
    ASSERT_TRUE(file.read(file.size() - tail, tail) == expected.read(file.size() - tail, tail));
  }
  ASSERT_TRUE(file.commit(false));
  const FileSource written(folder_.path("out"));
  EXPECT_TRUE(written.read(0, written.size()) == expected.bytes());
}

TEST_P(OutputFileTest, LeavesNothingUnlessCommitted) {
  open().write(Bytes(1 << 20));
  EXPECT_THAT(folder_.names(), IsEmpty());
}

TEST_P(OutputFileTest, ReplacesOnlyOnRequestEvenIfTheRivalCameLater) {
  {
    OutputFile file = open();
    file.write(bytes_of("new"));
    folder_.write("out", "old");
    EXPECT_FALSE(file.commit(false));
    EXPECT_EQ(folder_.read("out"), "old");
    EXPECT_TRUE(file.commit(true));
  }
  EXPECT_EQ(folder_.read("out"), "new");
  EXPECT_THAT(folder_.names(), ElementsAre("out"));
}

TEST(OutputFileDeathTest, AbandoningRemovesNamedDrafts) {
  const TestFolder folder;
  const auto abandon = [&] {
    const OutputFile file(folder.path("out"), {}, OutputFile::Draft::named);
    const std::size_t before = folder.names().size();
    OutputFile::abandon_all();
    _exit(static_cast<int>(10 * before + folder.names().size()));
  };
  EXPECT_EXIT(abandon(), testing::ExitedWithCode(10), "");
}

TEST(FileSource, NoticesAFileThatChanges) {
  const TestFolder folder;
  folder.write("in", "abcdef");
  const FileSource file(folder.path("in"));
  file.check_unchanged();
  folder.write("in", "abc");
  EXPECT_THROW(file.check_unchanged(), Error);
  EXPECT_THROW(file.read(0, 6), Error);
}

// What encoding fails with, if `mishap` strikes once the page is coded.
std::string failure_after(const std::function<void(const std::string&)>& mishap, unsigned threads) {
  const TestFolder folder;
  const Bytes page = sources::write_netpbm(sources::drawn_page(300, 200));
  folder.write("a.pbm", {page.begin(), page.end()});
  const Job job{Action::encode, {folder.path("a.pbm")}, "", {}};
  Workers workers(threads);
  workers.observe_pages([&](Pass pass, std::size_t, std::size_t) {
    if (pass == Pass::encoding) mishap(job.inputs[0]);
  });
  return run_task(job.action, plan_job(job).tasks.at(0), job.options, workers)
      .failure.value()
      .message;
}

TEST(Failures, ASourceThatChangesIsNotTakenForAFailedCheck) {
  const auto overwrite = [](const std::string& path) {
    std::fstream(path, std::ios::in | std::ios::out).seekp(100) << "other pels";
    std::filesystem::last_write_time(
        path, std::filesystem::file_time_type::clock::now() + std::chrono::hours(1));
  };
  EXPECT_THAT(failure_after(overwrite, 1), testing::StartsWith("the file changed"));
}

TEST(Failures, FewerThreadsAreAdvisedOnlyIfThereCanBe) {
  const auto run_out = [](const std::string&) { throw std::bad_alloc(); };
  EXPECT_EQ(failure_after(run_out, 1), "out of memory; allow the process more");
  EXPECT_EQ(failure_after(run_out, 2), "out of memory; try fewer `threads`");
}

TEST(Plan, PassesOverDraftsAndItsOwnOutputFolder) {
  const TestFolder folder;
  for (const char* name : {"b", "a/c", "a/.1.qcodec-draft", "d.QCI", "out/e"})
    folder.write(name, "");
  Job job{Action::encode, {folder.path()}, folder.path("out"), {}};
  job.options.recursive = true;
  const Plan plan = plan_job(job);
  ASSERT_EQ(plan.tasks.size(), 4);
  EXPECT_EQ(plan.tasks[0].verdict, Task::Verdict::pass_over);
  EXPECT_THAT(plan.tasks[1].output, EndsWith("/out/a/c.qci"));
  EXPECT_THAT(plan.tasks[2].output, EndsWith("/out/b.qci"));
  EXPECT_EQ(plan.tasks[3].verdict, Task::Verdict::pass_over);
  EXPECT_THAT(folder.names("out"), UnorderedElementsAre("a", "e"));
}

TEST(RawEncoding, SaysWhatWasFilledIn) {
  const TestFolder folder;
  const Bytes tiff = sources::write_raw_tiff({sources::raw_page(8, 3, 1, 1, {{0x0F, 0xF0}})});
  folder.write("in", {tiff.begin(), tiff.end()});
  Job job{Action::encode, {folder.path("in")}, folder.path("out"), {}};
  job.options.raw = true;
  job.options.encoding.coding.model = ModelId::seven_pel;
  job.options.encoding.coding.coder = CoderId::q6;
  Workers workers;
  const Report report = run_task(job.action, plan_job(job).tasks.at(0), job.options, workers);
  EXPECT_EQ(report.outcome, Outcome::encoded);
  EXPECT_THAT(report.notices, testing::Contains(testing::HasSubstr("page 1: 1 bad row")));
}

TEST(Printable, EscapesWhatCouldSteerATerminal) {
  EXPECT_EQ(printable("Größe 頁 \U0001F4E0"), "Größe 頁 \U0001F4E0");
  EXPECT_EQ(printable("a\n\033[2J\x7F"), R"(a\x0a\x1b[2J\x7f)");
  EXPECT_EQ(printable("\xC2\x9B"), R"(\xc2\x9b)");
  EXPECT_EQ(printable(std::string{'\xE2', '\x80', '\xAE'}), R"(\xe2\x80\xae)");
}

TEST(Printable, EscapesWhatIsNotUtf8) {
  EXPECT_EQ(valid_utf8("a\n\xC2\x9B"), "a\n\xC2\x9B");
  EXPECT_EQ(valid_utf8("\xE9t\xE9"), R"(\xe9t\xe9)");
  EXPECT_EQ(valid_utf8("\xC0\xAF"), R"(\xc0\xaf)");                  // Overlong.
  EXPECT_EQ(valid_utf8("\xED\xA0\x80"), R"(\xed\xa0\x80)");          // A surrogate.
  EXPECT_EQ(valid_utf8("\xF4\x90\x80\x80"), R"(\xf4\x90\x80\x80)");  // Beyond Unicode.
}

TEST(Printable, GivesSizesInThreeFigures) {
  EXPECT_EQ(printable_size(999), "999 B");
  EXPECT_EQ(printable_size(4310), "4.31 kB");
  EXPECT_EQ(printable_size(99'960), "100 kB");
  EXPECT_EQ(printable_size(999'600), "1.00 MB");
  EXPECT_EQ(printable_size(UINT64_MAX), "18.4 EB");
}

TEST(OptionValues, ReadsSizes) {
  EXPECT_EQ(parse_bytes("4096"), 4096);
  EXPECT_EQ(parse_bytes("500m"), 500 << 20);
  EXPECT_EQ(parse_bytes("3GiB"), std::uint64_t{3} << 30);
  for (const char* text : {"", "0", "G", "-1", "1X", "1GG", "99999999T"}) {
    EXPECT_THROW(parse_bytes(text), UsageError) << text;
  }
}

TEST(OptionValues, ReadsPagesFromOne) {
  using testing::ElementsAre;
  using testing::FieldsAre;
  EXPECT_THAT(parse_pages("3"), ElementsAre(FieldsAre(2, 1)));
  EXPECT_THAT(parse_pages("9,3-5,1"),
              ElementsAre(FieldsAre(8, 1), FieldsAre(2, 3), FieldsAre(0, 1)));
  for (const char* text : {"", "0", "-1", "2-", "5-3", "1-2-3", "1,", ",1", "1,,2", "1,0"}) {
    EXPECT_THROW(parse_pages(text), UsageError) << text;
  }
}

TEST(ProgressBar, TellsTheTimeLeftBySizeAndFitsTheLine) {
  Plan plan;
  plan.tasks.resize(2);
  plan.tasks[0].size = 1'000'000'000;
  plan.tasks[1].size = 3'000'000'000;
  ProgressBar bar(plan);
  EXPECT_THAT(bar.text(0, 80), EndsWith("] 0%  0/2 files"));
  bar.advance(plan.tasks[0]);
  EXPECT_EQ(bar.text(25, 80), "[=======                       ] 25%  1/2 files  1:15 left");
  EXPECT_EQ(bar.text(2000, 40), "25%  1/2 files  1:40:00 left");
  EXPECT_EQ(bar.text(25, 4), "25%");
}

TEST(PageBar, CountsEachPageOnceAndStartsAgainForTheCheck) {
  PageBar bar(Action::encode);
  for (const std::size_t page : {3, 0, 3}) bar.advance(Pass::encoding, page, 8, 10);
  EXPECT_EQ(bar.text(10, 50), "25%  encoding, 2/8 pages  0:30 left");
  bar.advance(Pass::decoding, 0, 8, 12);
  EXPECT_EQ(bar.text(12, 50), "12%  checking, 1/8 pages  0:14 left");
}

}  // namespace
}  // namespace qcodec
