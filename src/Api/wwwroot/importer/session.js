import { post } from '../api.js';
import { LONGEST_NAME, USUAL_BILLING_DAYS } from '../editor/specs.js';
import { Reader } from '../fields/reader.js';
import { browserZone } from '../timetable.js';
import { parts } from './parts.js';

/** @import { Schemas } from '../api.js' */
/** @import { Texts } from '../fields/field.js' */

/** An import in the making: its files, what was typed, and the questions that came up. */
export class ImportSession {
  /** @type {Map<string, File>} By part. */
  files = new Map();

  /** @type {Texts} A blank date is left to the service, and a blank time zone to `zone`. */
  texts = { maxDischargeKw: '7.4', minDeliveredFraction: '100' };

  /** @type {Map<string, Schemas['OpenPart'] & {file: string}>} By the part that answers it. One stays in view once it is answered. */
  questions = new Map();

  /** @type {Schemas['FilePreview'] | undefined} A file that names its time zone. */
  zoned;

  get zone() {
    return this.texts.timeZone?.trim() || this.zoned?.timeZone || browserZone();
  }

  /**
   * Answers about the file that was there before go with it.
   * @param {string} part
   * @param {File} [file]
   */
  setFile(part, file) {
    if (file) this.files.set(part, file);
    else this.files.delete(part);
    if (this.zoned?.part === part) this.zoned = undefined;
    if (part === 'tariff') this.texts.billingDays = file ? USUAL_BILLING_DAYS : '';
    if (part === 'load') this.texts.evShare = '';
    for (const { key, of } of parts) {
      if (of?.includes(part) || this.questions.get(key)?.file === part) {
        this.texts[key] = '';
        this.questions.delete(key);
      }
    }
  }

  /** @param {Reader} reader */
  formData(reader) {
    const data = new FormData();
    const name = (this.files.get('vehicles') ?? this.files.get('load'))?.name.replace(/\.\w+$/, '').slice(0, LONGEST_NAME) ?? '';
    for (const [part, value] of Object.entries({ name, ...reader.read(parts, this.texts), timeZone: this.zone })) data.set(part, value);
    for (const [part, file] of this.files) data.set(part, file);
    return data;
  }

  /**
   * If a file turns out to name the time zone, the files are read again in that one.
   * @param {Reader} reader
   * @param {() => boolean} isCurrent Whether the answer is still wanted.
   * @returns {Promise<Schemas['ImportPreview'] | null>} Null if the reader found faults, or there is no file.
   */
  async preview(reader, isCurrent) {
    const [data, zone] = [this.formData(reader), this.zone];
    if (reader.faults.size > 0 || this.files.size === 0) return null;
    /** @type {Schemas['ImportPreview']} */
    const preview = await post('/instances/import/preview', data);
    if (!isCurrent()) return null;
    this.zoned = preview.files.find((file) => file.timeZone) ?? this.zoned;
    return this.zone === zone ? preview : this.preview(new Reader(), isCurrent);
  }
}
