// node seven-zip.cjs <folder of 7z-wasm> <archive>: unpacks it, and prints how many bytes it holds.
const { basename, dirname } = require('node:path');

const [library, archive] = process.argv.slice(2);

require(library)({ print() {}, printErr() {} }).then(({ FS, NODEFS, callMain }) => {
  let bytes = 0;
  FS.getStream(1).stream_ops = {
    write(_stream, _buffer, _offset, length) {
      bytes += length;
      return length;
    },
  };
  FS.mkdir('/input');
  FS.mount(NODEFS, { root: dirname(archive) }, '/input');
  callMain(['x', '-so', `/input/${basename(archive)}`]);
  console.log(bytes);
});
