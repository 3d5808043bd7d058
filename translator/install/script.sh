#!/bin/bash
# Usage: script.sh DOTNET DAFNY_VERSION
# Fills ./dafny with Dafny and with the plugins of translator/*/plugin/, all precompiled if that is possible here.
# djinnc carries this script, runs it in an empty folder under a lock, and moves the result into place.
set -euo pipefail
dotnet=$1
version=$2

# Runs a command, and shows what it said only if it fails.
quietly() {
  "$@" >log 2>&1 || {
    tail -n 20 log >&2
    return 1
  }
}

# Stops the SDK from looking for settings in the folders above this one.
echo '{}' >global.json
echo '<Project />' | tee Directory.Build.props Directory.Build.targets >Directory.Packages.props
cat >crossgen.csproj <<'END'
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net$(BundledNETCoreAppTargetFrameworkVersion)</TargetFramework>
    <NuGetAudit>false</NuGetAudit>
    <RestorePackagesPath>packages</RestorePackagesPath>
  </PropertyGroup>
  <ItemGroup>
    <PackageDownload Include="Microsoft.NETCore.App.Crossgen2.$(NETCoreSdkPortableRuntimeIdentifier)"
                     Version="[$(BundledNETCoreAppPackageVersion)]" />
  </ItemGroup>
</Project>
END

# Each line of these lists ends `VERSION [FOLDER]`, and the newest is last. A release beats a preview.
newest() {
  local list
  list=$(sed -n "s/^$1//p")
  { grep -E '^[0-9.]+ ' <<<"$list" || echo "$list"; } | sed -nE '$s|^([^ ]+) \[(.*)\]$|\2/\1|p'
}
sdk=$("$dotnet" --list-sdks | newest '')
framework=$("$dotnet" --list-runtimes | newest 'Microsoft.NETCore.App ')
major=${sdk##*/}
major=${major%%.*}
if ((${major:-0} < 8)); then
  echo "The .NET SDK, version 8 or later, is not installed: see https://dotnet.microsoft.com/download" >&2
  exit 1
fi

quietly "$dotnet" tool install dafny --version "$version" --tool-path tool
mv tool/.store/dafny/*/dafny/*/tools/*/any dafny
# What is compiled below needs the newest runtime, even where an older one is installed too.
sed -i 's/"rollForward": "Major"/"rollForward": "LatestMajor"/' dafny/Dafny.runtimeconfig.json

# The compiler reads commas in a path as separators, so it gets the framework under a plain name.
ln -s "$framework" framework
references=(dafny/DafnyCore.dll dafny/Boogie.{BaseTypes,Core,ExecutionEngine,VCGeneration}.dll
  framework/System.{Private.CoreLib,Private.Uri,Runtime,Runtime.Numerics,Collections,Linq}.dll)
compile() {
  quietly "$dotnet" "$sdk/Roslyn/bincore/csc.dll" -nologo -optimize -warnaserror -nowarn:1701,1702 \
    -target:library "-out:dafny/$1" "${references[@]/#/-reference:}" "${@:2}"
}
searches=(translator/dafny/plugin/{terms,defined,bounds,reach}.cs)
compile DjinnPlugin.dll translator/{dafny/plugin/plugin,backend/plugin/dotnet}.cs "${searches[@]}"
compile DjinnExport.dll translator/{backend/plugin/export,dafny/plugin/{repair,checks,triggers}}.cs "${searches[@]}"

try_out() {
  echo 'const sum := (1 + 2)' >sample.dfy
  quietly "$dotnet" "$1/Dafny.dll" resolve "--plugin=$1/DjinnPlugin.dll" sample.dfy
}

# Compiling ahead of time more than halves the time that Dafny takes over a small program.
precompile() {
  quietly "$dotnet" restore crossgen.csproj || return
  local tools=(packages/*crossgen2*/*/tools) crossgen image
  crossgen=("${tools[0]}/crossgen2")
  [[ -x ${crossgen[0]} ]] || crossgen=("$dotnet" "${tools[0]}/crossgen2.dll")
  cp -r dafny trial || return
  quietly "${crossgen[@]}" -O --single-file-compilation --out-near-input \
    --reference 'framework/*.dll' --reference 'trial/*.dll' \
    trial/{Dafny,DafnyCore,DafnyDriver,DafnyLanguageServer,DjinnPlugin,DjinnExport,IntervalTree}.dll \
    trial/Boogie.*.dll trial/System.{CommandLine,Linq.Async,Reactive}.dll \
    trial/Microsoft.Extensions.{FileSystemGlobbing,Logging,Logging.Abstractions,Options}.dll || return
  for image in trial/*.ni.dll; do
    mv "$image" "${image%.ni.dll}.dll" || return
  done
  try_out trial && mv dafny plain && mv trial dafny
}
if ! precompile; then
  try_out dafny
  echo "Dafny could not be precompiled. It works, but starts more slowly." >&2
fi
sync dafny/*.*
