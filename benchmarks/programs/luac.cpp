// Lua's compiler translates a made-up program of SIZE functions, which is then
// run once.

#include "driver.h"
#include <lua.hpp>
#include <memory>
#include <string>

/// Each function gives a number, which this adds to \p Total.
static std::string writeProgram(int Size, Random &Numbers, double &Total) {
  auto Field = [&] {
    return "t.field" + std::to_string(Numbers.skewedBelow(4 * Size));
  };
  std::string Text = "local all = {}\n";
  for (int Each = 0; Each < Size; ++Each) {
    Text += "all[#all + 1] = function (t)\n  local sum = 0\n";
    for (int Left = 1 + Numbers.below(5); Left; --Left) {
      int Value = Numbers.below(1000), Times = 1 + Numbers.below(3);
      std::string Name = Field();
      Text += "  " + Name + " = " + std::to_string(Value);
      Text += "\n  if " + Field() + " == 'none' then return 0 end\n";
      Text += "  for i = 1, " + std::to_string(Times);
      Text += " do sum = sum + " + Name + " end\n";
      Total += Value * Times;
    }
    Text += "  return sum\nend\n";
  }
  return Text + "local t, total = {}, 0\n"
                "for i = 1, #all do total = total + all[i](t) end\n"
                "return total\n";
}

static double work(int Size, Random Numbers) {
  double Total = 0;
  std::string Text = writeProgram(Size, Numbers, Total);
  std::unique_ptr<lua_State, void (*)(lua_State *)> Lua(luaL_newstate(),
                                                        lua_close);
  require(Lua && !luaL_loadbuffer(Lua.get(), Text.data(), Text.size(), "made"),
          "the program does not compile");
  require(!lua_pcall(Lua.get(), 0, 1, 0) &&
              lua_tonumber(Lua.get(), -1) == Total,
          "the program gave another total");
  return Total;
}

int main(int Count, char **Words) { return drive(Count, Words, work); }
