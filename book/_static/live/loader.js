// Runs the page's CommonJS files, which rbo_flp/book/live.py has put into one object by name.
function load(files, entry) {
  const loaded = {};
  function require(path) {
    const name = path.split("/").at(-1);
    if (!loaded[name]) files[name]((loaded[name] = {}), require);
    return loaded[name].exports;
  }
  return require(entry);
}

function workerSource(files) {
  const entries = Object.entries(files).map(([name, file]) => `"${name}": ${file}`);
  return `(${load})({${entries.join(",")}}, "worker.js").listen(self);`;
}
