format: 1
arms:
  - name: left
    urdf: arm.urdf
    base: {xyz: [0, 0.72, 0]}
    flange: flange
    # Too little for a half turn of the sign.
    limits: {joint_4: {lower: -2.2, upper: 2.2}, joint_6: {lower: -0.3, upper: 3.45}}
    home: [0, -0.5, 1, 0, 0.6, 0]
    gripper:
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
  - {name: right, like: left, base: {xyz: [0, -0.72, 0]}}
supports:
  - {name: left_batten, size: [0.3, 0.05, 0.25], xyz: [0, 0.09, 0.125]}
  - {name: right_batten, size: [0.3, 0.05, 0.25], xyz: [0, -0.09, 0.125]}
obstacles:
  - {name: floor, size: [2.0, 2.0, 0.05], xyz: [0, 0, -0.025]}
object:
  mass: 0.25
  com: [0, 0, 0.009]
  boxes:
    - {size: [0.36, 0.4, 0.018], xyz: [0, 0, 0.009]}
  no_rest: [x, -x, y, -y]
placements:
  face_up: {xyz: [0, 0, 0.25]}
  face_down: {xyz: [0, 0, 0.268], rpy: [0, 3.141592654, 0]}
settings: {tolerance: 0.003, one_arm_regrasp: true}
