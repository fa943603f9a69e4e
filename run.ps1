#!/usr/bin/env pwsh
# Builds Sweep when its sources have changed, then runs it with the given arguments, or on the example study if there are none.
#   ./run.ps1
#   ./run.ps1 run my-study.yaml --set a=0.1
# It has no param block, so that PowerShell takes none of the arguments for its own. At a PowerShell prompt, write -- as '--'.
$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $false

$build = Join-Path $PSScriptRoot 'artifacts/sweep'
$stamp = Join-Path $build 'sources.txt'
$inputs = @(Get-ChildItem -LiteralPath (Join-Path $PSScriptRoot 'src'), (Join-Path $PSScriptRoot 'configs/models') -Recurse -File |
        Where-Object { $_.FullName.Substring($PSScriptRoot.Length) -notmatch '[\\/](bin|obj)[\\/]' }) +
    @(Get-ChildItem -LiteralPath $PSScriptRoot -Filter '*.props')
$sources = ($inputs | ForEach-Object { "$($_.FullName) $($_.LastWriteTimeUtc.Ticks)" }) -join "`n"

if (-not (Test-Path -LiteralPath $stamp) -or [IO.File]::ReadAllText($stamp) -ne $sources) {
    # Standard output is kept for results.
    [Console]::Error.WriteLine('Building Sweep...')
    dotnet publish (Join-Path $PSScriptRoot 'src/Sweep.Cli') -c Release -o $build --nologo -v quiet |
        ForEach-Object { [Console]::Error.WriteLine($_) }
    if ($LASTEXITCODE -ne 0) { exit $LASTEXITCODE }
    [IO.File]::WriteAllText($stamp, $sources)
}

$words = $args
if (-not $MyInvocation.Line) {
    # Under `pwsh -File`, $args has --time=1:00:00 cut at its colon, so the words come from the process's own command line.
    $given, $name = [Environment]::GetCommandLineArgs(), $MyInvocation.MyCommand.Name
    $script = 1..$given.Count | Where-Object { $given[$_] -like "*$name" } | Select-Object -First 1
    if ($script) { $words = @($given | Select-Object -Skip ($script + 1)) }
}
if ($words.Count -eq 0) { $words = 'run', (Join-Path $PSScriptRoot 'configs/studies/coexistence.yaml') }
dotnet (Join-Path $build 'sweep.dll') @words
exit $LASTEXITCODE
