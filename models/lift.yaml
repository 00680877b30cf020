format: 1
arms:
  - name: left
    urdf: lift.urdf
    flange: left_flange
    home: &home [0, 0, -0.5, 1, 0, 0.6, 0]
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
  - {name: right, urdf: lift.urdf, flange: right_flange, home: *home, gripper: *gripper}
supports:
  - {name: floor, size: [2.0, 2.0, 0.05], xyz: [0, 0, -0.025]}
  # The arms reach it only when the lift is raised.
  - {name: shelf, size: [0.34, 0.44, 0.02], xyz: [0.55, 0, 1.29]}
object:
  mass: 3
  com: [0, 0, 0.07]
  max_tilt: 10deg
  boxes:
    - {size: [0.3, 0.4, 0.01], xyz: [0, 0, 0.005]}
    - {size: [0.3, 0.01, 0.17], xyz: [0, 0.195, 0.085]}
    - {size: [0.3, 0.01, 0.17], xyz: [0, -0.195, 0.085]}
    - {size: [0.01, 0.4, 0.17], xyz: [0.145, 0, 0.085]}
    - {size: [0.01, 0.4, 0.17], xyz: [-0.145, 0, 0.085]}
placements:
  low: {xyz: [0.15, 0, 0]}
  high: {xyz: [0.52, 0, 1.3]}
settings: {tolerance: 0.003, move_shared_joints: true}
