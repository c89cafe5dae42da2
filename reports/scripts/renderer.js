// Draws layers of meshes with WebGL 2.
//
// A layer is {items, opacity, onTop}; of each, only the nearest surface is drawn. An item is {meshes, colour}, with
// perhaps `marks` (colours by face), `markedOnly` and `uncut`. A view is what camera.js gives, with perhaps a `cut`.
import { cornersOf } from "./meshes.js";
import { FIRST_BODY_ID, MARKS_WIDTH, edgeShaders, surfaceShaders } from "./shaders.js";
import { basisAlong, dot, moved } from "./vectors.js";

const NO_CUT = [0, 0, 0, 1];
const bytesOf = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

export class Renderer {
  /** Null in a browser without WebGL 2. */
  static create() {
    const gl = document.createElement("canvas").getContext("webgl2", { antialias: false });
    return gl && new Renderer(gl);
  }

  constructor(gl) {
    this.gl = gl;
    this.prepare();
    gl.canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    gl.canvas.addEventListener("webglcontextrestored", () => this.prepare());
  }

  prepare() {
    const { gl } = this;
    this.surfaces = linked(gl, surfaceShaders);
    this.edges = linked(gl, edgeShaders);
    this.frame = gl.createFramebuffer();
    this.arrays = new WeakMap();
    this.size = [];
    this.textures = [0, 1, 2, 3].map((unit) => {
      const texture = gl.createTexture();
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
      return texture;
    });
    this.setMarks(new Map());
  }

  /** Returns a canvas that holds the picture until the next call. */
  draw(view, layers) {
    const { gl, edges } = this;
    this.resize(view);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (const { items, opacity = 1, onTop = false } of layers.filter((layer) => layer.items.length)) {
      this.drawSurfaces(view, items);
      gl.bindFramebuffer(gl.FRAMEBUFFER, null);
      gl.useProgram(edges.program);
      ["shades", "shapes", "depths"].forEach((name, unit) => gl.uniform1i(edges[name], unit));
      gl.uniform1f(edges.opacity, opacity);
      gl.uniform1f(edges.pixelsDeep, 2 * view.depth * view.scale);
      gl.depthFunc(onTop ? gl.ALWAYS : gl.LESS);
      gl.enable(gl.BLEND);
      gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
      gl.bindVertexArray(null);
      gl.drawArrays(gl.TRIANGLES, 0, 3);
    }
    return gl.canvas;
  }

  /** Returns a function from a pixel, counted from the top left, to the {face} or the {body} that is seen there. */
  probe(view, items) {
    const { gl } = this;
    const { width, height } = view;
    this.resize(view);
    const bodies = this.drawSurfaces(view, items);
    const pixels = new Uint8Array(4 * width * height);
    gl.readBuffer(gl.COLOR_ATTACHMENT1);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return (x, y) => {
      const at = 4 * ((height - 1 - Math.floor(y)) * width + Math.floor(x));
      const id = pixels[at + 2] + 256 * pixels[at + 3];
      return id > 0 && id < FIRST_BODY_ID ? { face: id - 1 } : { body: bodies[id - FIRST_BODY_ID] };
    };
  }

  /** Returns the meshes in the order of their ids. */
  drawSurfaces(view, items) {
    const { gl, surfaces } = this;
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.frame);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    gl.disable(gl.BLEND);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LESS);
    gl.useProgram(surfaces.program);
    gl.uniformMatrix3fv(surfaces.rotation, true, view.basis.flat());
    gl.uniform3fv(surfaces.centre, view.centre);
    gl.uniform3f(surfaces.zoom, (2 * view.scale) / view.width, (2 * view.scale) / view.height, -1 / view.depth);
    gl.uniform1i(surfaces.marks, 3);
    const bodies = [];
    items.forEach(({ meshes, colour, marks, markedOnly = false, uncut = false }, number) => {
      const cut = !uncut && view.cut;
      if (marks) this.setMarks(marks);
      gl.uniform4fv(surfaces.colour, [...bytesOf(colour), number + 1].map((byte) => byte / 255));
      gl.uniform4fv(surfaces.cut, cut || NO_CUT);
      gl.uniform1i(surfaces.marked, Boolean(marks));
      gl.uniform1i(surfaces.markedOnly, markedOnly);
      gl[markedOnly ? "disable" : "enable"](gl.CULL_FACE);
      for (const mesh of meshes) {
        gl.uniform1i(surfaces.id, mesh.faces ? 1 : FIRST_BODY_ID + bodies.push(mesh) - 1);
        this.drawMesh(mesh);
      }
      if (cut && !markedOnly) this.drawCap(view, meshes);
    });
    return bodies;
  }

  /** The section is solid wherever an odd number of surfaces lie behind it. */
  drawCap(view, meshes) {
    const { gl, surfaces } = this;
    gl.enable(gl.STENCIL_TEST);
    gl.disable(gl.CULL_FACE);
    gl.disable(gl.DEPTH_TEST);
    gl.colorMask(false, false, false, false);
    gl.stencilFunc(gl.ALWAYS, 0, 1);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.INVERT);
    meshes.forEach((mesh) => this.drawMesh(mesh));
    gl.enable(gl.DEPTH_TEST);
    gl.colorMask(true, true, true, true);
    gl.stencilFunc(gl.EQUAL, 1, 1);
    gl.stencilOp(gl.ZERO, gl.ZERO, gl.ZERO);
    gl.uniform4fv(surfaces.cut, NO_CUT);
    gl.uniform1i(surfaces.marked, false);
    gl.uniform1i(surfaces.id, 0);
    gl.uniform1i(surfaces.hatched, true);
    this.drawMesh(planeOf(view));
    gl.uniform1i(surfaces.hatched, false);
    gl.disable(gl.STENCIL_TEST);
  }

  drawMesh(mesh) {
    const { gl } = this;
    if (!this.arrays.has(mesh)) {
      this.arrays.set(mesh, gl.createVertexArray());
      gl.bindVertexArray(this.arrays.get(mesh));
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, cornersOf(mesh), gl.STATIC_DRAW);
      [3, 3, 1].forEach((size, attribute) => {
        gl.enableVertexAttribArray(attribute);
        gl.vertexAttribPointer(attribute, size, gl.FLOAT, false, 28, 12 * attribute);
      });
    }
    gl.bindVertexArray(this.arrays.get(mesh));
    gl.drawArrays(gl.TRIANGLES, 0, mesh.triangles.length);
  }

  setMarks(marks) {
    const { gl } = this;
    const rows = Math.ceil(FIRST_BODY_ID / MARKS_WIDTH);
    const texels = new Uint8Array(4 * MARKS_WIDTH * rows);
    marks.forEach((colour, face) => texels.set([...bytesOf(colour), 255], 4 * face));
    gl.activeTexture(gl.TEXTURE3);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, MARKS_WIDTH, rows, 0, gl.RGBA, gl.UNSIGNED_BYTE, texels);
  }

  resize({ width, height }) {
    const { gl } = this;
    if (this.size[0] === width && this.size[1] === height) return;
    [gl.canvas.width, gl.canvas.height] = this.size = [width, height];
    gl.viewport(0, 0, width, height);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.frame);
    [
      [gl.COLOR_ATTACHMENT0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE],
      [gl.COLOR_ATTACHMENT1, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE],
      [gl.DEPTH_STENCIL_ATTACHMENT, gl.DEPTH24_STENCIL8, gl.DEPTH_STENCIL, gl.UNSIGNED_INT_24_8],
    ].forEach(([attachment, storage, format, type], unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.texImage2D(gl.TEXTURE_2D, 0, storage, width, height, 0, format, type, null);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, attachment, gl.TEXTURE_2D, this.textures[unit], 0);
    });
    gl.drawBuffers([gl.COLOR_ATTACHMENT0, gl.COLOR_ATTACHMENT1]);
  }
}

/** The program, with the place of each uniform under its name. */
function linked(gl, sources) {
  const program = gl.createProgram();
  [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((kind, i) => {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, sources[i]);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  });
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
  const count = gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS);
  const names = Array.from({ length: count }, (_, i) => gl.getActiveUniform(program, i).name);
  return { program, ...Object.fromEntries(names.map((name) => [name, gl.getUniformLocation(program, name)])) };
}

/** One triangle in the plane of the cut, larger than all that is drawn. */
function planeOf({ cut, centre, depth }) {
  const [x, y, normal] = basisAlong(cut.slice(0, 3));
  const middle = moved(centre, normal, cut[3] - dot(centre, normal));
  const corners = [[-2, -1], [2, -1], [0, 2]].flatMap(([u, v]) => moved(moved(middle, x, u * depth), y, v * depth));
  return { positions: corners, triangles: [0, 1, 2] };
}
