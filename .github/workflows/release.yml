# Builds each platform's program for a tag such as v0.1.0, and drafts a release of their archives.
name: Release
on:
  push:
    tags: ["v*"]

jobs:
  build:
    strategy:
      matrix:
        include:
          # A program needs the glibc that it was linked with, so Linux builds in a container older than its runner.
          - { name: linux-x86_64, runner: ubuntu-24.04, container: "ubuntu:22.04" }
          - { name: linux-arm64, runner: ubuntu-24.04-arm, container: "ubuntu:22.04" }
          - { name: macos-arm64, runner: macos-latest }
          - { name: windows-x86_64, runner: windows-latest, flags: -Ctarget-feature=+crt-static }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    defaults:
      run: { shell: bash }
    env:
      RUSTFLAGS: ${{ matrix.flags }}
    steps:
      - name: Install what a runner has and a container lacks
        if: matrix.container
        run: |
          apt-get update
          apt-get install -y --no-install-recommends build-essential ca-certificates curl git
          curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --profile minimal --default-toolchain none
          echo "$HOME/.cargo/bin" >> "$GITHUB_PATH"
      - uses: actions/checkout@v7
      - run: rustup update stable --no-self-update && rustup default stable
      - run: cargo test --release --locked --test program bench_searches_the_same_tree
      - run: cargo build --release --locked
      - name: Check that glibc 2.35 is enough
        if: runner.os == 'Linux'
        run: |
          newest=$(objdump -T target/release/shobute | grep -o 'GLIBC_[0-9][0-9.]*' | sort -V | tail -n 1)
          printf '%s\n' "$newest" GLIBC_2.35 | sort -V --check
      - run: scripts/package ${{ matrix.name }}
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.name }}
          path: target/package/shobute-*

  draft:
    needs: build
    runs-on: ubuntu-latest
    permissions: { contents: write }
    steps:
      - uses: actions/download-artifact@v8
        with: { merge-multiple: true }
      - run: gh release create "$GITHUB_REF_NAME" shobute-* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
