site_name: Pendulum lab
site_dir: build/manual
use_directory_urls: false
strict: true
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the internet
extra_css: [manual.css]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Try it: [install.md, first-lab.md, tuning.md, bags.md]
  - Build a rig: [hardware.md, wiring.md, calibrate.md, identify.md, imperfect-rigs.md, micro-ros.md, two-hosts.md]
  - Write a controller: [extending.md, ros-node.md, python-control.md, learning.md, mpc.md]
  - Teach a course: [course.md, experiments.md, robustness.md, published-results.md]
  - Look something up:
      - terms.md
      - reference.md
      - json.md
      - parameters.md
      - rig-files.md
      - formats.md
      - models.md
      - serial-protocol.md
      - architecture.md
      - figures.md
      - limits.md
