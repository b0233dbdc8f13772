name: Tests and wheels

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - name: Keep the line ends that the tests' files have
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install the tools that tests compare with
        if: runner.os == 'Linux'
        run: sudo apt-get update -qq && sudo apt-get install -y -qq hfst foma lexd cg3 graphviz
      - name: Run the README's test command
        run: pip install -e ".[test]" && pytest -n auto
      - name: See that the kernel was built
        run: morphls --version | grep "transducers:.C kernel"
      - name: Run the transducer tests without the kernel
        run: pytest -n auto tests/engine/export tests/cli/test_transducers.py
        env:
          MORPHLS_NO_KERNEL: "1"
      - name: Fuzz the kernel
        if: runner.os == 'Linux'
        run: python -m tests.fuzz.mfst 60

  wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: pip install "cibuildwheel>=3,<4"
      - name: Build one wheel for each processor, which serves Python 3.11 and later
        run: cibuildwheel --output-dir dist
        env:
          CIBW_BUILD: cp311-*
          CIBW_ARCHS: auto64
          CIBW_ARCHS_MACOS: universal2
          CIBW_TEST_COMMAND: python -c "from morphls.fst.runtime import kernel; assert kernel.native, kernel.DESCRIPTION"
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.os }}
          path: dist

  pure:
    name: source archive and wheel without the kernel
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: pipx run build
        env:
          MORPHLS_NO_KERNEL: "1"
      - uses: actions/upload-artifact@v4
        with:
          name: pure
          path: dist
