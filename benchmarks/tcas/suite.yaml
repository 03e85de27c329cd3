name: tcas
reference: tcas.c
include: [contracts.h, driver.h]
skip_functions: [main, fill_and_advise]
entry: fill_and_advise
rte: true
versions:
  - {id: v1, patch: faults/v01.patch}
  - {id: v2, patch: faults/v02.patch}
  - {id: v3, patch: faults/v03.patch}
  - {id: v4, patch: faults/v04.patch}
  - {id: v5, patch: faults/v05.patch}
  - {id: v6, patch: faults/v06.patch}
  - {id: v7, patch: faults/v07.patch}
  - {id: v8, patch: faults/v08.patch}
  - {id: v9, patch: faults/v09.patch}
  - {id: v10, patch: faults/v10.patch}
  - {id: v11, patch: faults/v11.patch}
  - {id: v12, patch: faults/v12.patch}
  - {id: v13, patch: faults/v13.patch}
  - {id: v14, patch: faults/v14.patch}
  - {id: v15, patch: faults/v15.patch}
  - {id: v16, patch: faults/v16.patch}
  - {id: v17, patch: faults/v17.patch}
  - {id: v18, patch: faults/v18.patch}
  - {id: v19, patch: faults/v19.patch}
  - {id: v20, patch: faults/v20.patch}
  - {id: v21, patch: faults/v21.patch}
  - {id: v22, patch: faults/v22.patch}
  - {id: v23, patch: faults/v23.patch}
  - {id: v24, patch: faults/v24.patch}
  - {id: v25, patch: faults/v25.patch}
  - {id: v26, patch: faults/v26.patch}
  - {id: v27, patch: faults/v27.patch}
  - {id: v28, patch: faults/v28.patch}
  - {id: v29, patch: faults/v29.patch}
  - {id: v30, patch: faults/v30.patch}
  - {id: v31, patch: faults/v31.patch}
  - {id: v32, patch: faults/v32.patch}
  - {id: v33, patch: faults/v33.patch}
  - {id: v34, patch: faults/v34.patch}
  - {id: v35, patch: faults/v35.patch}
  - {id: v36, patch: faults/v36.patch}
  - {id: v37, patch: faults/v37.patch}
  - {id: v38, patch: faults/v38.patch}
  - {id: v39, patch: faults/v39.patch}
  - {id: v40, patch: faults/v40.patch}
  - {id: v41, patch: faults/v41.patch}
