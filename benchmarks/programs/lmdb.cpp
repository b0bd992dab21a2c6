// LMDB stores SIZE accounts in a B-tree, moves money between them in
// transactions, and audits the books with a cursor.

#include "driver.h"
#include <array>
#include <cstring>
#include <lmdb.h>
#include <memory>
#include <string>
#include <unistd.h>

namespace {
struct Account {
  int64_t Balance;
  std::array<char, 88> Holder;
};
} // namespace

static void check(int Status) { require(!Status, mdb_strerror(Status)); }

static double work(int Size, Random Numbers) {
  constexpr int Batches = 8;
  MDB_env *Created = nullptr;
  check(mdb_env_create(&Created));
  std::unique_ptr<MDB_env, void (*)(MDB_env *)> Store(Created, mdb_env_close);
  check(mdb_env_set_mapsize(Created, (size_t(Size) + 4096) << 11));
  std::string Path = "/tmp/carl-lmdb-XXXXXX";
  require(close(mkstemp(Path.data())) == 0, "cannot make a file in /tmp");
  int Status =
      mdb_env_open(Created, Path.c_str(),
                   MDB_NOSUBDIR | MDB_NOLOCK | MDB_NOSYNC | MDB_WRITEMAP, 0600);
  unlink(Path.c_str());
  check(Status);

  MDB_txn *Work = nullptr;
  MDB_dbi Accounts = 0;
  MDB_val Key, Value;
  auto Pay = [&](int Owner, int64_t Amount) {
    // An odd factor scatters the owners, and gives no two the same key.
    uint32_t Number = Owner * 2654435761U;
    Key = {sizeof(Number), &Number};
    Account Row = {};
    if (!mdb_get(Work, Accounts, &Key, &Value))
      std::memcpy(&Row, Value.mv_data, sizeof(Row));
    Row.Balance += Amount;
    Value = {sizeof(Row), &Row};
    check(mdb_put(Work, Accounts, &Key, &Value, 0));
  };
  check(mdb_txn_begin(Created, nullptr, 0, &Work));
  check(mdb_dbi_open(Work, nullptr, MDB_INTEGERKEY, &Accounts));
  for (int Owner = 0; Owner < Size; ++Owner)
    Pay(Owner, 100);
  for (int Batch = 0; Batch < Batches; ++Batch) {
    check(mdb_txn_commit(Work));
    check(mdb_txn_begin(Created, nullptr, 0, &Work));
    for (int Left = Size / Batches / 2; Left > 0; --Left) {
      int Amount = Numbers.below(50);
      Pay(Numbers.skewedBelow(Size), Amount);
      Pay(Numbers.below(Size), -Amount);
    }
  }

  MDB_cursor *Auditor = nullptr;
  check(mdb_cursor_open(Work, Accounts, &Auditor));
  int64_t Total = 0, Overdrawn = 0;
  while (!mdb_cursor_get(Auditor, &Key, &Value, MDB_NEXT)) {
    int64_t Balance = 0;
    std::memcpy(&Balance, Value.mv_data, sizeof(Balance));
    Total += Balance;
    Overdrawn += Balance < 0;
  }
  check(mdb_txn_commit(Work));
  require(Total == int64_t(100) * Size, "money was lost or made");
  return double(Overdrawn);
}

int main(int Count, char **Words) { return drive(Count, Words, work); }
