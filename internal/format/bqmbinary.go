package format

const bqmMagic = "DIMODBQM"
