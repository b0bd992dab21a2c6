// The lease lookup table of Prechtl et al., "CLAM: Compiler Lease of Cache
// Memory", section 3.1. It gives a PC its lease in the same cycle, and so must
// compare it with all rows at once, in registers.
//
// Only one scope's rows are there. All the tables wait in RAM, and entering a
// scope copies one, a row in each cycle. Only the first DUAL_LEASES rows of a
// table have room for a second lease.
module carl_clam_table #(
    parameter int PC_BITS          = 32,
    parameter int ROWS             = 128,
    parameter int DUAL_LEASES      = 1,
    parameter int SCOPES           = 1,
    parameter int LEASE_BITS       = 24,
    parameter int PROBABILITY_BITS = 9
) (
    input  logic                  clk,
    input  logic                  reset,
    input  logic                  reg_written,
    input  logic [           4:0] reg_address,
    input  logic [          31:0] reg_wdata,
    // Something that was written since the reset does not fit.
    output logic                  overflow,
    output logic                  unit_ready,
    input  logic [   PC_BITS-1:0] pc,
    input  logic [          31:0] lease_random,
    output logic                  listed,
    output logic                  is_dual,
    output logic [LEASE_BITS-1:0] lease
);
  localparam int RowBits = carl_pkg::index_bits(ROWS), CountBits = $clog2(ROWS + 1);
  localparam int DualBits = carl_pkg::index_bits(DUAL_LEASES);
  localparam int TableBits = carl_pkg::index_bits(SCOPES);
  localparam int RowAtBits = carl_pkg::index_bits(SCOPES * ROWS);
  localparam int DualAtBits = carl_pkg::index_bits(SCOPES * DUAL_LEASES);
  localparam int ChanceShift = 32 - PROBABILITY_BITS;

  logic [PC_BITS+LEASE_BITS-1:0] stored_rows[SCOPES*ROWS];
  logic [LEASE_BITS+PROBABILITY_BITS-1:0] stored_duals[SCOPES*DUAL_LEASES];
  logic [CountBits-1:0] stored_counts[SCOPES];

  // Writing a table. A row is put together here, and its lease appends it.
  logic [TableBits-1:0] last_table;
  logic [CountBits-1:0] written;
  logic [31:0] new_pc_high, new_pc;
  logic [LEASE_BITS-1:0] new_long, default_lease;
  logic [PROBABILITY_BITS-1:0] new_chance;
  logic has_tables, shares_zero;
  wire appends = reg_written && reg_address == carl_pkg::RegLease;
  wire is_too_long = reg_wdata >> LEASE_BITS != 0;
  wire has_dual_room = 32'(written) < DUAL_LEASES;

  always_ff @(posedge clk)
    if (reset) begin
      {overflow, has_tables, shares_zero, new_pc_high, new_chance} <= 0;
      default_lease <= 1;
    end else if (reg_written)
      case (reg_address)
        carl_pkg::RegDefaultLease: begin
          default_lease <= LEASE_BITS'(reg_wdata);
          if (is_too_long) overflow <= 1;
        end
        carl_pkg::RegSharesZero: shares_zero <= reg_wdata[0];
        carl_pkg::RegTable: begin
          {has_tables, last_table, written} <= {1'b1, TableBits'(reg_wdata), CountBits'(0)};
          if (reg_wdata >= SCOPES) overflow <= 1;
        end
        carl_pkg::RegPcHigh: new_pc_high <= reg_wdata;
        carl_pkg::RegPc: new_pc <= reg_wdata;
        carl_pkg::RegLongLease: begin
          new_long <= LEASE_BITS'(reg_wdata);
          if (is_too_long || !has_dual_room) overflow <= 1;
        end
        carl_pkg::RegChance: begin
          new_chance <= PROBABILITY_BITS'(reg_wdata >> ChanceShift);
          if (reg_wdata << PROBABILITY_BITS != 0) overflow <= 1;
        end
        carl_pkg::RegLease: begin
          {written, new_chance} <= {written + 1'b1, PROBABILITY_BITS'(0)};
          if (is_too_long || 32'(written) == ROWS || {new_pc_high, new_pc} >> PC_BITS != 0)
            overflow <= 1;
        end
        default: ;
      endcase

  // Entering a scope. A row is read in one cycle, and takes its place in the next.
  logic [TableBits-1:0] loaded_table;
  logic [CountBits-1:0] reading, count;
  logic [RowBits-1:0] arriving;
  logic [PC_BITS+LEASE_BITS-1:0] read_row;
  logic [LEASE_BITS+PROBABILITY_BITS-1:0] read_dual;
  logic loading, arrives, is_current;
  wire has_own = reg_wdata <= 32'(last_table);
  wire has_rows = has_tables && (has_own || shares_zero);
  wire [TableBits-1:0] next_table = has_own ? TableBits'(reg_wdata) : '0;
  // A program enters a scope each time that it starts the loop, mostly to no effect.
  wire enters = reg_written && reg_address == carl_pkg::RegScope &&
      !(is_current && has_rows && next_table == loaded_table);
  assign unit_ready = !loading;

  always_ff @(posedge clk) begin
    if (has_tables) stored_counts[last_table] <= written;
    if (appends) begin
      stored_rows[RowAtBits'(32'(last_table) * ROWS + 32'(written))] <=
          {PC_BITS'({new_pc_high, new_pc}), LEASE_BITS'(reg_wdata)};
      if (has_dual_room)
        stored_duals[DualAtBits'(32'(last_table) * DUAL_LEASES + 32'(written))] <=
            {new_long, new_chance};
    end else begin
      read_row  <= stored_rows[RowAtBits'(32'(loaded_table) * ROWS + 32'(reading))];
      read_dual <= stored_duals[DualAtBits'(32'(loaded_table) * DUAL_LEASES + 32'(reading))];
    end
    arrives  <= loading && reading != count && !reset;
    arriving <= RowBits'(reading);
    if (loading) reading <= reading + 1'b1;
    if (reading == count) loading <= 0;
    if (appends || reg_written && reg_address == carl_pkg::RegTable) is_current <= 0;
    if (enters) begin
      {loading, is_current, loaded_table} <= {has_rows, has_rows, next_table};
      reading <= 0;
    end
    if (reset) {loading, is_current} <= 0;
  end
  assign count = stored_counts[loaded_table];

  // The loaded table.
  (* mem2reg *) logic [PC_BITS-1:0] pcs[ROWS];
  (* mem2reg *) logic [LEASE_BITS-1:0] leases[ROWS], longs[DUAL_LEASES];
  (* mem2reg *) logic [PROBABILITY_BITS-1:0] chances[DUAL_LEASES];
  logic [ROWS-1:0] in_use;
  always_ff @(posedge clk)
    if (reset || enters) in_use <= 0;
    else if (arrives) begin
      in_use <= ROWS'({in_use, 1'b1});
      {pcs[arriving], leases[arriving]} <= read_row;
      if (32'(arriving) < DUAL_LEASES)
        {longs[DualBits'(arriving)], chances[DualBits'(arriving)]} <= read_dual;
    end

  // No two rows have one PC.
  logic [RowBits-1:0] row;
  always_comb begin
    {listed, row} = 0;
    for (int r = 0; r < ROWS; r++)
      if (pcs[r] == pc && in_use[r]) {listed, row} = {1'b1, row | RowBits'(r)};
  end

  wire [PROBABILITY_BITS-1:0] chance = chances[DualBits'(row)];
  assign is_dual = listed && 32'(row) < DUAL_LEASES && chance != 0;
  assign lease = !listed ? default_lease
      : is_dual && lease_random >> ChanceShift < 32'(chance) ? longs[DualBits'(row)] : leases[row];
endmodule
