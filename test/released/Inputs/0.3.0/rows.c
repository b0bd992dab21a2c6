volatile long Cells[64][64];

long sum(int n) {
  long Total = 0;
  for (int Row = 0; Row < n; ++Row)
    for (int Column = 0; Column < n; ++Column)
      Total += Cells[Row][Column] * Cells[0][Column];
  return Total;
}
