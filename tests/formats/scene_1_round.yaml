format: 1
arms:
  - name: left
    urdf: arm.urdf
    base: {xyz: [0, 0.536, 0]}
    flange: flange
    home: &home [0, -0.5, 1, 0, 0.6, 0]
    gripper: &gripper
      urdf: gripper.urdf
      joint: finger_joint
      open: 0.043
      closed: 0
      stroke: 0.086
      fingers: [left_finger, right_finger]
      tcp: {xyz: [0, 0, 0.143]}
      pad: [0.022, 0.0375]
      force: 100
      friction: 0.5
  - {name: right, urdf: arm.urdf, base: {xyz: [0, -0.536, 0]}, flange: flange, home: *home, gripper: *gripper}
supports:
  - {name: table, size: [0.9, 0.7, 0.05], xyz: [0, 0, -0.025], friction: 0.4}
obstacles:
  - {name: post, radius: 0.03, length: 1, xyz: [-0.8, 0, 0.5]}
object:
  mass: 0.5
  com: [0, 0, 0]
  mesh: {file: rod.obj}
  # All but two of its twelve facets.
  no_rest: [[1, 0, 0], [0.5, 0.87, 0], [-0.5, 0.87, 0], [-1, 0, 0], [-0.5, -0.87, 0]]
placements:
  on_end: {xyz: [0, 0, 0.2]}
  moved: {xyz: [0.15, 0, 0.2]}
settings: {grasp_spacing: 0.25, grid_step: 0.25, grid_angles: 4}
