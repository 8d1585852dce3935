# Builds and tests the files of a release, and keeps them as artifacts. It publishes nothing.
name: Wheels and binaries

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    name: ${{ matrix.name }}
    strategy:
      fail-fast: false
      matrix:
        include:
          # These containers have glibc 2.28, which is as old as that of most clusters.
          - name: linux-x86_64
            runner: ubuntu-24.04
            container: quay.io/pypa/manylinux_2_28_x86_64
            python: python3.11
          - name: linux-aarch64
            runner: ubuntu-24.04-arm
            container: quay.io/pypa/manylinux_2_28_aarch64
            python: python3.11
          - name: macos-x86_64
            runner: macos-26-intel
            python: python3
          - name: macos-aarch64
            runner: macos-26
            python: python3
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: dtolnay/rust-toolchain@stable
      - name: Install the Python tools
        run: |
          ${{ matrix.python }} -m venv "$RUNNER_TEMP/venv"
          "$RUNNER_TEMP/venv/bin/pip" install --constraint .ci/requirements.txt \
            biopython maturin pandas pytest
          echo "$RUNNER_TEMP/venv/bin" >>"$GITHUB_PATH"
      - name: Build the binary
        run: |
          cargo build --release --locked
          mkdir dist
          tar -czf dist/psifer-${{ matrix.name }}.tar.gz README.md LICENSE-* -C target/release psifer
      - name: Build the wheel
        run: maturin build --release --out dist
      - name: Pack the sources
        if: matrix.name == 'macos-aarch64'
        run: maturin sdist --out dist
      - name: Test the wheel against the binary
        env:
          PSIFER: target/release/psifer
        run: |
          pip install dist/*.whl
          pytest
      - uses: actions/upload-artifact@v7
        with:
          name: psifer-${{ matrix.name }}
          path: dist/
          if-no-files-found: error
