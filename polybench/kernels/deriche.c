// Deriche's smoothing filter: along each axis in turn, the sum of a forward
// and a backward second-order recurrence.

#include "harness.h"

enum { W = SIZE(64, 192, 720, 4096) };
enum { H = SIZE(64, 128, 480, 2160) };

__attribute__((noinline)) static void
kernel(int w, int h, Real alpha, Real image[W][H], Real result[W][H],
       Real forward[W][H], Real backward[W][H]) {
  Real decay = EXP(-alpha);
  Real now =
      (1 - decay) * (1 - decay) / (1 + 2 * alpha * decay - decay * decay);
  Real behind = now * decay * (alpha - 1);
  Real ahead1 = now * decay * (alpha + 1);
  Real ahead2 = -now * decay * decay;
  Real back1 = 2 * decay;
  Real back2 = -decay * decay;

  for (int i = 0; i < w; i++) {
    Real in1 = 0;
    Real out1 = 0;
    Real out2 = 0;
    for (int j = 0; j < h; j++) {
      forward[i][j] =
          now * image[i][j] + behind * in1 + back1 * out1 + back2 * out2;
      in1 = image[i][j];
      out2 = out1;
      out1 = forward[i][j];
    }
  }
  for (int i = 0; i < w; i++) {
    Real in1 = 0;
    Real in2 = 0;
    Real out1 = 0;
    Real out2 = 0;
    for (int j = h - 1; j >= 0; j--) {
      backward[i][j] =
          ahead1 * in1 + ahead2 * in2 + back1 * out1 + back2 * out2;
      in2 = in1;
      in1 = image[i][j];
      out2 = out1;
      out1 = backward[i][j];
    }
  }
  for (int i = 0; i < w; i++)
    for (int j = 0; j < h; j++)
      result[i][j] = forward[i][j] + backward[i][j];

  for (int j = 0; j < h; j++) {
    Real in1 = 0;
    Real out1 = 0;
    Real out2 = 0;
    for (int i = 0; i < w; i++) {
      forward[i][j] =
          now * result[i][j] + behind * in1 + back1 * out1 + back2 * out2;
      in1 = result[i][j];
      out2 = out1;
      out1 = forward[i][j];
    }
  }
  for (int j = 0; j < h; j++) {
    Real in1 = 0;
    Real in2 = 0;
    Real out1 = 0;
    Real out2 = 0;
    for (int i = w - 1; i >= 0; i--) {
      backward[i][j] =
          ahead1 * in1 + ahead2 * in2 + back1 * out1 + back2 * out2;
      in2 = in1;
      in1 = result[i][j];
      out2 = out1;
      out1 = backward[i][j];
    }
  }
  for (int i = 0; i < w; i++)
    for (int j = 0; j < h; j++)
      result[i][j] = forward[i][j] + backward[i][j];
}

int main(void) {
  Real(*image)[H] = randomReals(W * H);
  Real(*result)[H] = zeroReals(W * H);
  Real(*forward)[H] = zeroReals(W * H);
  Real(*backward)[H] = zeroReals(W * H);

  kernel(W, H, 0.25, image, result, forward, backward);

  printChecksum(sumReals(result, W * H));
  free(image);
  free(result);
  free(forward);
  free(backward);
  return 0;
}
