// Draws an output's pixels. Each canvas has one dot for each pixel; the style sheet enlarges and rounds them.

import { h } from './dom.js';

/** @import { OutputPatch } from './types.js' */

/** What a dark pixel looks like, so that it can still be counted. */
const UNLIT = [26, 30, 40];

export class PixelView {
  element = h('div', { className: 'pixels', role: 'img' });

  /** @type {{pixels: number, image: ImageData, canvases: HTMLCanvasElement[]}[]} */
  #runs = [];
  #width = 0;

  /** @type {Uint8Array} */
  #rgb;

  /** @param {OutputPatch} output */
  constructor(output) {
    this.#rgb = new Uint8Array(output.pixels * 3);
    this.element.ariaLabel = `The pixels of ${output.name}`;
    new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width === 0 || contentRect.width === this.#width) return;
      this.#width = contentRect.width;
      requestAnimationFrame(() => this.#layOut(output));
    }).observe(this.element);
  }

  /** @param {Uint8Array} rgb */
  draw(rgb) {
    this.#rgb = rgb;
    let from = 0;
    for (const { pixels, image, canvases } of this.#runs) {
      for (let to = 0; to < pixels * 4; to += 4, from += 3) {
        for (let color = 0; color < 3; color++) image.data[to + color] = Math.max(rgb[from + color], UNLIT[color]);
        image.data[to + 3] = 255;
      }
      for (const canvas of canvases) canvas.getContext('2d')?.putImageData(image, 0, 0);
    }
  }

  /**
   * A zigzag segment is a matrix. Other segments join up, and wrap like text.
   * @param {OutputPatch} output
   */
  #layOut(output) {
    /** @type {{pixels: number, zigzag: number}[]} */
    const parts = [];
    for (const { pixels, zigzag } of output.segments) {
      const last = parts.at(-1);
      if (last && last.zigzag <= 1 && zigzag <= 1) last.pixels += pixels;
      else parts.push({ pixels, zigzag });
    }

    // Dots are sized so that the picture is about two fifths as tall as it is wide.
    const cell = Math.max(3, Math.min(20, Math.floor(this.#width * Math.sqrt(0.4 / output.pixels))));
    this.element.replaceChildren();
    this.#runs = parts.map(({ pixels, zigzag }) => {
      const evenRows = Math.ceil(pixels / Math.max(1, Math.floor(this.#width / cell)));
      const width = zigzag > 1 ? Math.min(zigzag, pixels) : Math.ceil(pixels / evenRows);
      const height = Math.ceil(pixels / width);
      const canvases = ['glow', 'dots'].map((className) => h('canvas', { className, width, height }));
      const run = h('div', { className: 'run' }, ...canvases);
      run.style.width = `${width * Math.max(1, Math.floor(Math.min(cell, this.#width / width)))}px`;
      run.style.setProperty('--columns', `${width}`);
      run.style.setProperty('--rows', `${height}`);
      this.element.append(run);
      return { pixels, image: new ImageData(width, height), canvases };
    });
    this.draw(this.#rgb);
  }
}
