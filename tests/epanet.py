"""The same network in real EPANET, through wntr."""

import warnings

import wntr

import pipeworks as pw


def model(network, law="H-W"):
    wn = wntr.network.WaterNetworkModel()
    with warnings.catch_warnings(action="ignore"):
        wn.options.hydraulic.headloss = law
    wn.options.hydraulic.inpfile_units = "LPS"
    wn.options.hydraulic.viscosity = network.medium.nu / (1.1e-5 * 0.3048**2)
    for name, node in network.nodes.items():
        if isinstance(node, pw.Reservoir):
            wn.add_reservoir(name, base_head=node.elevation.si)
        else:
            wn.add_junction(name, base_demand=node.demand.si, elevation=node.elevation.si)
    for index, link in enumerate(network.links):
        pipe, *fittings = link.elements
        sizes = pipe.length.si, pipe.section.bore(), pipe.wall.si
        wn.add_pipe(f"P{index}", link.start, link.end, *sizes, sum(f.coefficient.si for f in fittings))
    return wn


def flows(wn, folder):
    results = wntr.sim.EpanetSimulator(wn).run_sim(file_prefix=str(folder / "epanet"), convergence_error=True)
    return results.link["flowrate"].iloc[0][wn.pipe_name_list].to_numpy(dtype=float)
