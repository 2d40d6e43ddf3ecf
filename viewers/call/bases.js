/** Scroll each read that is shown base by base to the allele. */
function centreBases(parent) {
  for (const strip of parent.querySelectorAll(".bases")) {
    strip.scrollLeft = (strip.querySelector(".changed")?.offsetLeft ?? 0) - strip.clientWidth / 2;
  }
}
