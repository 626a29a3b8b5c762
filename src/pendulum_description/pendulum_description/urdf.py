"""A rig as URDF, with the same masses and inertias as its equations."""

from collections.abc import Iterable
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from transforms3d.euler import axangle2euler

from pendulum_description.geometry import Joint, Link, Shape, Vector
from pendulum_description.kinds import Rig

ROOT_LINK = "stand"
_COLOURS = {"stand": "0.45 0.47 0.5 1", "pole": "0.95 0.55 0.1 1"}
_BASE_COLOUR = "0.15 0.45 0.8 1"
# A slender body has no inertia about its length, which physics engines refuse.
_LEAST_INERTIA = 1e-10


def _words(values: Iterable[float]) -> str:
    return " ".join(f"{value:.12g}" for value in values)


def _roll_pitch_yaw(along: Vector) -> Iterable[float]:
    """Turns the z axis onto `along`."""
    axis = np.cross((0, 0, 1), along)
    if not axis.any():
        return 0, 0, 0
    return list(axangle2euler(axis, np.arccos(along[2] / np.linalg.norm(along))))


def _add_link(robot: Element, name: str, shapes: list[Shape]) -> Element:
    link = SubElement(robot, "link", name=name)
    for shape in shapes:
        visual = SubElement(link, "visual")
        SubElement(visual, "origin", xyz=_words(shape.centre), rpy=_words(_roll_pitch_yaw(shape.along)))
        sizes = {key: _words([size]) for key, size in zip(("radius", "length"), shape.size, strict=False)}
        geometry = SubElement(visual, "geometry")
        SubElement(geometry, shape.form, {"size": _words(shape.size)} if shape.form == "box" else sizes)
        material = SubElement(visual, "material", name=f"{name}_colour")
        SubElement(material, "color", rgba=_COLOURS.get(name, _BASE_COLOUR))
    return link


def _add_inertia(element: Element, link: Link) -> None:
    inertial = SubElement(element, "inertial")
    SubElement(
        inertial, "origin", xyz=_words(link.body.centre_of_mass * (axis == link.along) for axis in "xyz")
    )
    SubElement(inertial, "mass", value=_words([link.body.mass]))
    moments = {
        f"i{axis * 2}": _words([link.body.inertia * (axis != link.along) + _LEAST_INERTIA]) for axis in "xyz"
    }
    SubElement(inertial, "inertia", moments, ixy="0", ixz="0", iyz="0")


def _add_joint(robot: Element, joint: Joint, parent: str) -> None:
    element = SubElement(robot, "joint", name=joint.name, type=joint.form)
    SubElement(element, "parent", link=parent)
    SubElement(element, "child", link=joint.link.name)
    SubElement(element, "origin", xyz=_words(joint.origin))
    SubElement(element, "axis", xyz=_words(joint.axis))
    if joint.actuator:
        travel, speed = joint.actuator.travel, joint.actuator.max_speed
        limits = {"lower": -travel, "upper": travel, "velocity": speed, "effort": joint.max_effort}
        SubElement(element, "limit", {key: f"{value}" for key, value in limits.items()})


def to_urdf(rig: Rig) -> str:
    joints = rig.joints()
    robot = Element("robot", name=rig.name)
    first = joints[0]
    height = first.origin[2]
    stand = [Shape("cylinder", (0.012, height), (0, 0, height / 2)), Shape("box", (0.12, 0.12, 0.01))]
    stand += [replace(shape, centre=tuple(np.add(shape.centre, first.origin))) for shape in first.fixtures]
    _add_link(robot, ROOT_LINK, stand)
    parent = ROOT_LINK
    for joint in joints:
        _add_inertia(_add_link(robot, joint.link.name, joint.link.shapes), joint.link)
        _add_joint(robot, joint, parent)
        parent = joint.link.name
    indent(robot)
    return tostring(robot, encoding="unicode")
