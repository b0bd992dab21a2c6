/*===- Paths.c - File names from the environment --------------------------===*/

#include "Paths.h"
#include "Family.h"
#include "Process.h"
#include "carl/Format/ProfileFormat.h"

#include <fcntl.h>

struct CarlPath CarlProfilePath, CarlTracePath;

static uint64_t hashText(uint64_t Hash, const char *Text) {
  return carlChecksum(Hash, (const uint8_t *)Text, carlLength(Text) + 1);
}

/* Returns `Hash` with the path added. */
static uint64_t readPath(struct CarlPath *Path, const char *Variable,
                         const char *Default, uint64_t Hash) {
  const char *Pattern = carlVariable(Variable);
  if (!*Pattern)
    Pattern = Default;
  Path->TooLong = !carlAppend(Path->Pattern, Pattern);
  if (*Pattern == '/' || !*Pattern ||
      CARL_SYSCALL(getcwd, Path->Folder, PATH_MAX) < 0 ||
      *Path->Folder != '/' || !carlAppend(Path->Folder, "/"))
    Path->Folder[0] = '\0';
  return hashText(hashText(Hash, Path->Folder), Pattern);
}

uint32_t carlInitPaths(void) {
  uint64_t Hash = readPath(&CarlProfilePath, "CARL_PROFILE_FILE",
                           "default.carlprof", CARL_CHECKSUM_SEED);
  return (uint32_t)readPath(&CarlTracePath, "CARL_TRACE_FILE", "", Hash);
}

static bool appendProcess(struct CarlTarget *Target, const char *Prefix) {
  Target->NamesProcess = true;
  return carlAppendNumber(Target->Name, Prefix, (uint64_t)CarlProcess.Id);
}

static bool expand(struct CarlTarget *Target, const struct CarlPath *Path) {
  bool Fits = !Path->TooLong && carlAppend(Target->Name, Path->Folder);
  for (const char *Next = Path->Pattern; *Next && Fits; ++Next) {
    bool IsEscape =
        *Next == '%' && (Next[1] == 'p' || Next[1] == 'h' || Next[1] == '%');
    Next += IsEscape;
    if (!IsEscape || *Next == '%')
      Fits = carlAppendBytes(Target->Name, Next, 1);
    else if (*Next == 'h')
      Fits = carlAppendHost(Target->Name);
    else
      Fits = appendProcess(Target, "");
  }
  return Fits;
}

int carlFindTarget(struct CarlTarget *Target, const struct CarlPath *Path,
                   unsigned Thread) {
  __builtin_memset(Target, 0, sizeof(*Target));
  if (!expand(Target, Path))
    return ENAMETOOLONG;
  bool IsTaken = !Target->NamesProcess && carlIsDescendant();
  struct stat Status;
  if (carlStatus(Target->Name, &Status, 0) || S_ISREG(Status.st_mode))
    return IsTaken && !appendProcess(Target, ".") ? ENAMETOOLONG : 0;
  Target->IsStream = true;
  /* The output of several writers would be mixed up. */
  if ((IsTaken || Thread) && !S_ISCHR(Status.st_mode))
    return EBUSY;
  return carlOpen(&Target->Stream, Target->Name, O_WRONLY);
}
