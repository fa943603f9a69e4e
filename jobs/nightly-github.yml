# Copy to .github/workflows/ in a repository that holds studies/, the committed baseline/, and Sweep as the submodule sweep/.
name: Nightly regression
on:
  schedule:
    - cron: "30 2 * * *"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  regression:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          submodules: true
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - run: dotnet publish sweep/src/Sweep.Cli -c Release -o "$RUNNER_TEMP/sweep"
      - run: SWEEP="$RUNNER_TEMP/sweep/sweep" sweep/jobs/nightly.sh baseline studies/*.yaml
      - if: failure()
        uses: actions/upload-artifact@v6
        with:
          name: nightly
          path: nightly/
