# Builds and tests the wheels and the programs. For a tag, it attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUST_VERSION: "1.95"

jobs:
  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        # The program for Linux is linked statically, so that it runs on any distribution.
        include:
          - runner: ubuntu-24.04
            target: x86_64-unknown-linux-musl
          - runner: ubuntu-24.04-arm
            target: aarch64-unknown-linux-musl
          - runner: macos-15
            target: aarch64-apple-darwin
          - runner: macos-15-intel
            target: x86_64-apple-darwin
          - runner: windows-2025
            target: x86_64-pc-windows-msvc
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          # The oldest that the wheel is for.
          python-version: "3.10"
      - name: Install Rust
        run: |
          rustup toolchain install "$RUST_VERSION" --profile minimal --target "$TARGET"
          rustup default "$RUST_VERSION"
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y musl-tools libxml2-utils

      - name: Test the library and the program
        run: cargo test --locked
      - name: Build, try and pack the program
        run: |
          cargo build --locked --release --bin xscs --target "$TARGET"
          mkdir -p dist "xscs-$TARGET"
          program=xscs
          if [ "$RUNNER_OS" = Windows ]; then program=xscs.exe; fi
          cp "target/$TARGET/release/$program" README.md LICENSE-* "xscs-$TARGET"
          "xscs-$TARGET/$program" validate --schema examples/order.xscs examples/order.xml
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "dist/xscs-$TARGET.zip" "xscs-$TARGET"
          else
            tar -czf "dist/xscs-$TARGET.tar.gz" "xscs-$TARGET"
          fi

      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: ${{ env.RUST_VERSION }}
          manylinux: "2014"
          args: --release --strip --out dist --target-dir target/wheel
      - name: Test the wheel
        run: |
          python -m pip install dist/*.whl pytest lxml
          python -m pytest -m "not spark"

      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.target }}
          path: dist

  source:
    name: Source distribution, and Spark
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: "17"
      - name: Install Rust
        run: |
          rustup toolchain install "$RUST_VERSION" --profile minimal
          rustup default "$RUST_VERSION"
      - name: Build, install and test it
        run: |
          python -m pip install -r bindings/python/requirements-dev.txt
          maturin sdist --out dist
          python -m pip install dist/*.tar.gz
          python -m pytest
      - uses: actions/upload-artifact@v6
        with:
          name: source
          path: dist

  release:
    if: github.ref_type == 'tag'
    needs: [build, source]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - name: Draft the release
        working-directory: dist
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          # The tag has to name the version that was built.
          test -f "xscs-${GITHUB_REF_NAME#v}.tar.gz"
          sha256sum -- * >../SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./* ../SHA256SUMS
