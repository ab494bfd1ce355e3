# FILL IN: the copyright header that OSS-Fuzz asks of every file submitted to it.

FROM gcr.io/oss-fuzz-base/base-builder:ubuntu-24-04
RUN git clone --depth 1 "FILL IN: the repository's URL" $SRC/ferry
RUN ln -s $SRC/ferry/.clusterfuzzlite/build.sh $SRC/build.sh
WORKDIR $SRC/ferry
