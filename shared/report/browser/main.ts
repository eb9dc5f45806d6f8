import { renderStep, type SliderData } from '../threshold.ts';
import { startChart } from './charts.ts';
import { find, readData } from './dom.ts';
import { keepState, nameOf, startNavigation } from './state.ts';
import { startTable } from './table.ts';

function startSlider(root: HTMLElement): void {
  const data = readData<SliderData>('slider', root);
  const slider = find<HTMLInputElement>('input', root);
  const show = (): void => {
    find('[aria-live]', root).innerHTML = renderStep(data, slider.valueAsNumber).markup;
  };
  const save = keepState(nameOf(root), (state) => {
    const step = data.steps.findIndex(([threshold]) => threshold >= Number(state.threshold));
    slider.value = step < 0 ? slider.defaultValue : String(step);
    show();
  });
  slider.addEventListener('input', show);
  slider.addEventListener('change', () => save({ threshold: String(data.steps[slider.valueAsNumber][0]) }));
}

for (const [name, start] of Object.entries({ table: startTable, slider: startSlider, chart: startChart })) {
  document.querySelectorAll<HTMLElement>(`[data-widget="${name}"]`).forEach(start);
}
startNavigation();
