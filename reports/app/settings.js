// The fields for a plan's material, quantity and shop, and for its rarer settings.
import { at, get } from "./api.js";
import { field, fill, h, select } from "./ui.js";

const LAST_SHOP = "capp-shop";

/** `given` are the settings of an earlier plan. Gives the fields, and `read` for their values. */
export async function settingsFields(given = {}, isAssembly = false) {
  const shops = (await get(at`shops`)).map(({ name }) => name);
  const shop = select({ name: "shop" }, shops, [given.shop, localStorage.getItem(LAST_SHOP), "default"].find((name) => shops.includes(name)));
  const material = h("select", { name: "material" });
  const showMaterials = async (chosen) => {
    const known = (await get(at`shops/${shop.value}`)).materials.map(({ id, name }) => [id, name]);
    const other = chosen && !known.some(([id]) => id === chosen) ? [chosen] : [];
    fill(material, [...select({}, [["", "As the part, drawing or job says"], ...other, ...known], chosen ?? "").children]).value = chosen ?? "";
  };
  await showMaterials(given.material);
  shop.onchange = () => {
    localStorage.setItem(LAST_SHOP, shop.value);
    showMaterials(material.value);
  };
  const quantity = h("input", { name: "quantity", type: "number", min: 1, step: 1, placeholder: "1, or the job's", value: given.quantity ?? "", className: "quantity" });
  const blank = h("input", { name: "blank", placeholder: "100x60x25 or D40x80", value: given.blank ?? "" });
  const objective = select({ name: "objective" }, [["", "As the job says, or cost"], ["cost", "Cost"], ["time", "Time"]], given.objective);
  const units = select({ name: "units" }, [["mm", "Millimetres"], ["inch", "Inches"]], given.units);
  const step = h("input", { type: "checkbox", checked: given.step ?? true });
  const tapLikely = h("input", { type: "checkbox", checked: given.tap_likely });
  const [make, buy] = ["make", "buy"].map((key) => h("input", { value: given[key]?.join("; ") ?? "", placeholder: "names; with semicolons" }));
  const names = (input) => input.value.split(";").map((name) => name.trim()).filter(Boolean);
  const isUnusual = given.blank || given.objective || given.tap_likely || given.units === "inch" || given.step === false;
  const more = h("details", { open: Boolean(isUnusual || isAssembly) }, h("summary.aside", "More settings"),
    h(".stack", h(".row.fields", isAssembly ? [field("Parts to make", make), field("Parts to buy", buy)] : [field("Blank", blank), field("Report in", units)], field("Optimise for", objective)),
      !isAssembly && h("label", tapLikely, " Tap the holes that look tapped"), h("label", step, " Write STEP, DXF and XLSX for CAM")));
  return {
    fields: [h(".row.fields", field("Material", material), field("Quantity", quantity), field("Shop", shop)), more],
    read: () => ({
      material: material.value || null,
      quantity: quantity.valueAsNumber || null,
      shop: shop.value,
      blank: blank.value.trim() || null,
      objective: objective.value || null,
      units: units.value,
      step: step.checked,
      tap_likely: tapLikely.checked,
      make: names(make),
      buy: names(buy),
    }),
  };
}
