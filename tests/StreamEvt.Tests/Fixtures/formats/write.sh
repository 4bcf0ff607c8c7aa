#!/bin/sh
# Writes the NetCDF fixtures of this folder, with ncgen and nccopy from netcdf-bin. write.sql and write.mjs write the rest.
ncgen -k classic -o classic.nc station.cdl
ncgen -k '64-bit offset' -o offset64.nc station.cdl
ncgen -k cdf5 -o data64.nc station.cdl
ncgen -k nc4 -o hdf5.nc station.cdl
nccopy -d 5 -s hdf5.nc deflated.nc
ncgen -k classic -o ragged-counts.nc ragged-counts.cdl
ncgen -k classic -o ragged-index.nc ragged-index.cdl
ncgen -k classic -o text-attributes.nc text-attributes.cdl
