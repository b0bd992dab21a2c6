//===- Progress.cpp - Showing how far long work has come ------------------===//

#include "carl/Support/Progress.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Process.h"

using namespace llvm;
using namespace carl;

static constexpr std::chrono::milliseconds Period(200);
static constexpr StringLiteral EraseLine = "\r\033[K";

Progress::Progress(StringRef Label)
    : Label(Label), NextDrawing(std::chrono::steady_clock::now() + Period),
      Enabled(sys::Process::StandardErrIsDisplayed()) {}

Progress::~Progress() {
  if (Drawn)
    errs() << EraseLine;
}

void Progress::update(uint64_t Accesses, double Fraction) {
  if (!Enabled || std::chrono::steady_clock::now() < NextDrawing)
    return;
  NextDrawing = std::chrono::steady_clock::now() + Period;
  Drawn = true;
  constexpr size_t Width = 30;
  std::string Bar;
  if (Fraction >= 0) {
    Fraction = std::min(Fraction, 1.0);
    Bar.assign(size_t(Fraction * Width), '#');
    Bar.resize(Width, '.');
    Bar = formatv(" [{0}] {1,4:P0}", Bar, Fraction);
  }
  errs() << formatv("{0}{1}{2} {3:N} accesses", EraseLine, Label, Bar, Accesses)
                .str();
}
