# check.sh [NAME...], in a copy of a release's folder: checks the files that every
# release has, and the lease file and the object of each further NAME.
set -euxo pipefail
inputs=$(dirname "$0")
json=(--json --cache-blocks 16)

includes() { python3 "$inputs/includes.py" "$1"; }

# has_table OBJECT TABLE
has_table() {
  ld.lld -e main --image-base=0 -Ttext=0x10000 "$1" -o linked
  carl table --verify --json linked | includes "$2"
}

# compiles_to TABLE OPTION...: today's plugin finds every site, and makes the
# same entries of them. Addresses are the code generator's business.
compiles_to() {
  sed -E 's/"pc":[0-9]+,//' "$1" > entries.json
  clang --target=x86_64-linux-gnu -O1 -Werror -c grid.c -o new.o \
    $(carl flags lease "${@:2}")
  has_table new.o entries.json
}

# The profile and the trace are of one run.
for file in grid.carlprof grid.carltrace; do
  carl show --json --intervals 0 $file | includes show.json
  carl assign "${json[@]}" --policy prl $file | includes prl.json
  carl assign "${json[@]}" --policy shel $file | includes leases.json
done
carl simulate "${json[@]}" --policy lru,opt grid.carltrace | includes misses.json
# The comparison can fail.
not python3 "$inputs/includes.py" leases.json < prl.json

has_table grid.o table.json
compiles_to table.json --leases leases.json
compiles_to table.json --profile grid.carlprof --policy shel --cache-blocks 16

simulate=(carl simulate --json --policy table grid.carltrace)
for name in "$@"; do
  has_table $name.o $name-table.json
  grep -v leases_from $name-misses.json > expected.json
  "${simulate[@]}" --binary linked | includes expected.json
  "${simulate[@]}" --leases $name.json | includes expected.json
  compiles_to $name-table.json --leases $name.json
done
