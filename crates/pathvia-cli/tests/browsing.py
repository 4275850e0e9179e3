"""What the tests of the two pages share."""

# Keeps the browser itself, and any slip of the page, off the network.
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
COUNT_PIXELS = """(colour) => {
  const canvas = document.querySelector("canvas");
  const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
  let count = 0;
  for (let i = 0; i < pixels.length; i += 4) count += colour.every((value, part) => pixels[i + part] === value);
  return count;
}"""
BLUE, RED, ORANGE = [0x1D, 0x63, 0xD8], [0xD9, 0x2D, 0x20], [0xF0, 0x8C, 0x00]


def settle(page):
    page.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def centre(page, node):
    settle(page)
    box = page.locator(f'#marks [data-node="{node}"]').bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def marks(page):
    return dict(page.locator("#marks .mark").evaluate_all("(all) => all.map((m) => [m.dataset.node, m.textContent])"))


def column(page, number):
    return page.locator(f"#legs td:nth-child({number})").all_text_contents()
