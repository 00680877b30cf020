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
  - {name: table, size: [2.0, 2.0, 0.05], xyz: [0, 0, -0.025]}
obstacles:
  - {name: wall, size: [0.05, 2.0, 1.6], xyz: [-1.025, 0, 0.8]}
  # A pocket, with 2 mm to spare on each side of the tote.
  - {name: front, size: [0.02, 0.2, 0.03], xyz: [0.512, 0, 0.015]}
  - {name: back, size: [0.02, 0.2, 0.03], xyz: [0.188, 0, 0.015]}
  - {name: left, size: [0.2, 0.02, 0.03], xyz: [0.35, 0.212, 0.015]}
  - {name: right, size: [0.2, 0.02, 0.03], xyz: [0.35, -0.212, 0.015]}
nests:
  - {name: pocket, xyz: [0.35, 0, 0], depth: 0.05, touches: [front, back, left, right]}
object:
  mass: 3
  com: [0, 0, 0.07]
  max_tilt: 3deg
  symmetry: [{axis: z, order: 2}]
  boxes:
    - {size: [0.3, 0.4, 0.01], xyz: [0, 0, 0.005]}
    - {size: [0.3, 0.01, 0.17], xyz: [0, 0.195, 0.085]}
    - {size: [0.3, 0.01, 0.17], xyz: [0, -0.195, 0.085]}
    - {size: [0.01, 0.4, 0.17], xyz: [0.145, 0, 0.085]}
    - {size: [0.01, 0.4, 0.17], xyz: [-0.145, 0, 0.085]}
placements:
  on_table: {xyz: [-0.2, 0, 0], rpy: [0, 0, 0]}
  across: {xyz: [-0.15, 0.05, 0], rpy: [0, 0, 1.570796327]}
regions:
  bay: {like: on_table, x: [-0.5, -0.35], y: [-0.15, 0.15], theta: [-20deg, 20deg]}
settings: {tolerance: 0.003, lift: 0.03}
