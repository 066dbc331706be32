name: Test, build and install

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # A Linux build needs a C library as new as its builder's, so the oldest that Qt allows is used.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"

      - name: Install system packages
        if: runner.os == 'Linux'
        run: |
          sudo python3 -B -c "import tasks; tasks.install_qt_libraries(); tasks.install_system(['xvfb', 'nsis'])"
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress

      - name: Lint
        if: runner.os == 'Linux'
        run: python tasks.py lint
      - name: Test
        run: python tasks.py test
      - name: Build
        run: python tasks.py package

      - name: Install, self-test and remove on Linux
        if: runner.os == 'Linux'
        run: |
          sudo apt-get install --yes ./dist/*.deb
          riskworth importance sample:cooling-system
          xvfb-run --auto-servernum --server-args="-screen 0 1366x768x24" riskworth-gui --self-test self-test
          sudo apt-get remove --yes riskworth
          tar -xJf dist/*.tar.xz -C "$RUNNER_TEMP"
          "$RUNNER_TEMP"/riskworth-*/riskworth importance sample:cooling-system

      - name: Install, self-test and remove on Windows
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          function Invoke-Checked($program, $arguments) {
            $status = (Start-Process $program $arguments -Wait -PassThru).ExitCode
            if ($status -ne 0) { throw "$program exited with $status" }
          }
          $folder = "$env:LOCALAPPDATA\Programs\RiskWorth"
          Set-DisplayResolution -Width 1920 -Height 1080 -Force
          Invoke-Checked (Get-Item dist\*-setup.exe).FullName "/S"
          Invoke-Checked "$folder\riskworth.exe" "importance sample:cooling-system"
          Invoke-Checked "$folder\riskworth-gui.exe" "--self-test self-test"
          New-Item -ItemType Directory "$env:RUNNER_TEMP\share" | Out-Null
          New-SmbShare -Name models -Path "$env:RUNNER_TEMP\share" -FullAccess Everyone | Out-Null
          python packaging\windows_trials.py $folder "\\$env:COMPUTERNAME\models" | Out-Host
          if ($LASTEXITCODE -ne 0) { throw "A trial failed" }
          Set-Content "$folder\mine.txt" "the user's own"
          Invoke-Checked "$folder\uninstall-riskworth.exe" "/S"
          $left = (Get-ChildItem $folder).Name -join ", "
          if ($left -ne "mine.txt") { throw "The uninstaller left: $left" }

      - name: Install and self-test on macOS
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/RiskWorth.app" /Applications/RiskWorth.app
          hdiutil detach "$RUNNER_TEMP/image"
          codesign --verify --deep /Applications/RiskWorth.app
          /Applications/RiskWorth.app/Contents/MacOS/riskworth importance sample:cooling-system
          /Applications/RiskWorth.app/Contents/MacOS/riskworth-gui --self-test self-test

      - uses: actions/upload-artifact@v4
        with:
          name: installers-${{ runner.os }}
          path: dist/
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: self-test-${{ runner.os }}
          path: self-test/
          if-no-files-found: ignore
