//===- MachineTest.cpp - Reading a computer's caches ----------------------===//

#include "carl/Driver/Machine.h"
#include "ErrorChecks.h"
#include "TestFolder.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace carl;

/// Each of \p Caches is "LEVEL TYPE SIZE WAYS", less any files that it lacks.
static std::string levelsOf(ArrayRef<StringRef> Caches,
                            uint32_t LineSize = 64) {
  TestFolder Folder;
  Folder.add("uevent", "");
  for (auto [Index, Cache] : enumerate(Caches)) {
    std::string Own = "index" + utostr(Index) + "/";
    EXPECT_FALSE(sys::fs::create_directory(Folder / Own));
    const char *Names[] = {"level", "type", "size", "ways_of_associativity"};
    for (auto [Name, Text] :
         zip(Names, SmallVector<StringRef>(split(Cache, ' '))))
      Folder.add(Own + Name, Text.str() + "\n");
  }
  std::string Text;
  for (const CacheGeometry &Cache : readCaches(Folder.path(), LineSize))
    Text += utostr(Cache.Blocks) + ":" + utostr(Cache.Ways) + " ";
  return Text;
}

TEST(Machine, TakesTheDataCachesByLevel) {
  StringRef Caches[] = {"3 Unified 30720K 20", "1 Data 48K 12",
                        "1 Instruction 32K 8", "2 Unified 1280K 10"};
  EXPECT_EQ(levelsOf(Caches), "768:12 20480:10 491520:20 ");
  EXPECT_EQ(levelsOf(Caches, 128), "384:12 10240:10 245760:20 ");
}

TEST(Machine, CopesWithWhatCannotBe) {
  EXPECT_EQ(levelsOf({"1 Data 1K 0", "2 Unified 2K", "3 Unified 4K 7"}),
            "16:0 32:16 63:7 ");
  EXPECT_EQ(levelsOf({"1 Data 1K 99", "2 Unified", "3 Unified 1K 2"}), "16:0 ");
}

TEST(Machine, NeedsTheFirstLevel) {
  EXPECT_EQ(levelsOf({"1 Data", "2 Unified 1024K 16"}), "");
  EXPECT_EQ(levelsOf({}), "");
}
