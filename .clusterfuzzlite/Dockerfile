FROM gcr.io/oss-fuzz-base/base-builder:v1
COPY . $SRC/ferry
WORKDIR $SRC/ferry
COPY .clusterfuzzlite/build.sh $SRC/
