- id: pbrbake-lint
  name: pbrbake lint
  description: Checks staged PBR textures and materials. It needs pbrbake on the path.
  entry: hooks/pre-commit
  language: script
  files: '(?i)\.(png|jpe?g|tga|tiff?|exr|hdr|pfm|psd|bmp|dds|ktx2?|webp|gif|avif|psb|tx|gltf|glb|mat|terrainlayer|shadergraph|tres|[te]scn|mtlx?|meta|import)$'
  require_serial: true
