#include <gtest/gtest.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <limits>
#include <string>
#include <thread>

#include "io/array_file.hpp"
#include "io/checkpoint.hpp"
#include "io/file.hpp"
#include "io/results_folder.hpp"
#include "support/error.hpp"

namespace chronoflux {
namespace {

namespace fs = std::filesystem;

class Files : public testing::Test {
 protected:
  void SetUp() override { fs::create_directories(folder); }
  void TearDown() override { fs::remove_all(folder); }

  void write(const Checkpoint& checkpoint) const {
    write_checkpoint(file, checkpoint.label, checkpoint.snapshot, *checkpoint.state);
  }

  /// The message that refuses these bytes as a checkpoint; empty if they are accepted.
  std::string refusal(const std::string& bytes) const {
    std::FILE* stream = std::fopen(file.c_str(), "wb");  // Not synced, which would be slow.
    std::fwrite(bytes.data(), 1, bytes.size(), stream);
    std::fclose(stream);
    try {
      read_checkpoint(file);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  }

  const fs::path folder = fs::temp_directory_path() / ("chronoflux-io-" + std::to_string(::getpid()));
  const fs::path file = folder / "file";
};

Checkpoint example() {
  constexpr std::int64_t past_32_bits = 5'000'000'000;
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Tally tally{{{std::nan(""), infinity}, {0.5, 0.25}}, 1, 2, 3, 4, 5, 6, 7};
  const TimeGrid grid{8, 0.1, past_32_bits, 0.7};
  const CheckpointLabel label{{"{}", 9}, {"h", "hu"}, 10};
  static const std::vector<double> state{-0.0, 5e-324};
  return {label,
          {grid, 11, Method::mgrit, 12, past_32_bits - 1, 13, {}, tally},
          std::make_shared<VectorReader>(state)};
}

TEST_F(Files, CheckpointKeepsEveryBit) {
  write(example());
  const std::string bytes = read_whole(file);
  const Checkpoint read = read_checkpoint(file);
  EXPECT_EQ(read.label.variables, example().label.variables);
  EXPECT_EQ(read.snapshot.step, 4'999'999'999);
  EXPECT_EQ(read.snapshot.method, Method::mgrit);
  EXPECT_EQ(read.state->whole(), example().state->whole());
  EXPECT_TRUE(std::signbit(read.state->whole()[0]));
  EXPECT_TRUE(std::isnan(read.snapshot.tally.iterates[0].residual));
  EXPECT_EQ(read.snapshot.tally.fallback_windows, 7);
  write(read);
  EXPECT_EQ(read_whole(file), bytes);
}

TEST_F(Files, CheckpointNoticesEveryChangedByteAndEveryCut) {
  write(example());
  const std::string bytes = read_whole(file);
  ASSERT_EQ(refusal(bytes), "");
  for (std::size_t place = 0; place < bytes.size(); ++place) {
    std::string changed = bytes;
    changed[place] = static_cast<char>(changed[place] ^ 0x10);
    EXPECT_NE(refusal(changed).find("damaged"), std::string::npos) << place;
    EXPECT_NE(refusal(bytes.substr(0, place)).find("damaged"), std::string::npos) << place;
  }
}

TEST_F(Files, CheckpointWithARightChecksumIsStillChecked) {
  write(example());
  const auto with_byte = [bytes = read_whole(file)](std::size_t place, char value) {
    std::string changed = bytes;
    changed[place] = value;
    const std::uint32_t sum = checksum(changed.data(), changed.size() - sizeof sum);
    std::memcpy(&changed[changed.size() - sizeof sum], &sum, sizeof sum);
    return changed;
  };
  const std::size_t format = std::strlen("chronoflux checkpoint\n");
  EXPECT_NE(refusal(with_byte(format, 99)).find("format 99, which needs a later version"), std::string::npos);
  const std::size_t top_of_first_length = format + 4 + 7;
  EXPECT_NE(refusal(with_byte(top_of_first_length, 99)).find("damaged"), std::string::npos);
}

TEST_F(Files, PiecesOfAnySizeStayInOrder) {
  AtomicFile pieces(file);
  std::string expected;
  for (const std::size_t size : {3, 65'000, 1'000, 300'000, 0, 5}) {
    const std::string piece(size, static_cast<char>('a' + size % 23));
    pieces.append(piece);
    expected += piece;
  }
  pieces.commit();
  EXPECT_TRUE(read_whole(file) == expected);
}

TEST_F(Files, AnUncommittedFileLeavesTheOldOne) {
  write_whole(file, "old");
  AtomicFile(file).append("new");
  EXPECT_EQ(read_whole(file), "old");
  EXPECT_FALSE(is_present(AtomicFile::temporary_name(file)));
}

TEST_F(Files, ArraysRefuseSizesThatOverflowAndValuesThatDoNotFit) {
  constexpr std::int64_t huge = std::int64_t{1} << 32;
  EXPECT_THROW(ArrayFile(file, 1, {{"u", {huge, huge}}}), std::runtime_error);
  EXPECT_TRUE(fs::is_empty(folder));
  const double value = 1;
  EXPECT_THROW(ArrayFile(file, 1, {{"u", {2, 3}}}).write(0, 6, &value, 1), std::logic_error);
}

TEST_F(Files, TheNextRunCompletesAPublicationThatWasCutShort) {
  namespace files = result_files;
  {
    const ResultsFolder results(FolderOptions{folder});
    for (const char* name : {files::summary, files::final_state, files::solution}) {
      write_whole(results.staged(name), "new");
    }
    for (const char* name : {files::summary, files::solution, files::error_map}) {
      write_whole(results.published(name), "old");
    }
    fs::create_directory(results.published(files::final_state));  // Stops the publication halfway.
    EXPECT_THROW(results.publish({files::summary, files::final_state, files::solution}), std::runtime_error);
    EXPECT_FALSE(results.holds(files::summary));
    fs::remove(results.published(files::final_state));
  }
  const ResultsFolder results(FolderOptions{folder});
  for (const char* name : {files::summary, files::final_state, files::solution}) {
    EXPECT_EQ(read_whole(results.published(name)), "new");
  }
  EXPECT_FALSE(results.holds(files::error_map));
}

/// Makes fallocate fail with `code` on the calling thread, as some file systems do.
bool break_fallocate(unsigned code) {
  std::array<sock_filter, 4> steps{{BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                                    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_fallocate, 0, 1),
                                    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | code),
                                    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)}};
  const sock_fprog filter{steps.size(), steps.data()};
  return ::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         ::prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}

TEST_F(Files, AreWrittenWithoutFallocateButNotWithoutRoom) {
  for (const unsigned code : {EOPNOTSUPP, ENOSYS, ENOSPC}) {
    std::thread([&] {
      if (!break_fallocate(code)) GTEST_SKIP() << "needs seccomp";
      AtomicFile written(file);
      written.resize(1 << 16);
      if (code == ENOSPC) {
        EXPECT_THROW(written.reserve(1 << 16), std::runtime_error);
      } else {
        EXPECT_NO_THROW(written.reserve(1 << 16));
      }
    }).join();
  }
}

}  // namespace
}  // namespace chronoflux
