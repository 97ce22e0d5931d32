# Compiles a program of C# and runs it: dotnet.sh DOTNET SOURCE
# `dotnet run` would want a project and the network, and would leave a cache behind.
set -e
source=$2
command -v "$1" >/dev/null || exit 127
# The last line of each list is the newest, as "VERSION [FOLDER]".
newest() { sed -n "s|^$1\([^ ]*\) \[\(.*\)\]|\2/\1|p" | tail -n 1; }
sdk=$("$1" --list-sdks | newest '')
runtime=$("$1" --list-runtimes | newest 'Microsoft.NETCore.App ')
compiler=$sdk/Roslyn/bincore/csc
[ -f "$compiler.dll" ] || exit 127
export DOTNET_ROLL_FORWARD=LatestMajor DOTNET_EnableDiagnostics=0
for library in "$runtime"/System*.dll; do printf -- '-r:"%s"\n' "$library"; done >"$source.rsp"
"$1" "$compiler.dll" -nologo -nostdlib -optimize -out:"$source.dll" @"$source.rsp" "$source"
exec "$1" exec --runtimeconfig "$compiler.runtimeconfig.json" "$source.dll"
