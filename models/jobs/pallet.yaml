# Two layers of four cartons, for ../pallet.yaml. The far row comes first, so that no carton is lifted over another.
moves:
  - {from: pick, to: first, stays: true}
  - {from: pick, to: {xyz: [0.255, -0.135, 0.16]}, stays: true}
  - {from: pick, to: {xyz: [0.085, 0.135, 0.16]}, stays: true}
  - {from: pick, to: {xyz: [0.085, -0.135, 0.16]}, stays: true}
  - {from: pick, to: {xyz: [0.255, 0.135, 0.28]}, stays: true}
  - {from: pick, to: {xyz: [0.255, -0.135, 0.28]}, stays: true}
  - {from: pick, to: {xyz: [0.085, 0.135, 0.28]}, stays: true}
  - {from: pick, to: {xyz: [0.085, -0.135, 0.28]}, stays: true}
